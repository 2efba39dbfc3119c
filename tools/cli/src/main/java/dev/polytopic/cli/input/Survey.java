package dev.polytopic.cli.input;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Optional;

/** What a first pass over text files found: the rows of each topic, and their names and kinds of value. */
final class Survey implements Serializable {
    private static final long serialVersionUID = 1;

    private final HashMap<Integer, Seen> byTopic = new HashMap<>();
    private final Seen all = new Seen();
    private long rows;
    private boolean hasJson;

    static Survey of(Iterator<InputRow> rows, Router router) {
        Survey survey = new Survey();
        while (rows.hasNext()) {
            InputRow row = rows.next();
            survey.rows++;
            survey.hasJson |= !row.isTabular();
            survey.byTopic
                    .computeIfAbsent(router.placeOf(router.topicOf(row)), place -> new Seen())
                    .add(row.fields());
        }
        survey.byTopic.values().forEach(survey.all::merge);
        return survey;
    }

    void merge(Survey later) {
        later.byTopic.forEach((place, seen) ->
                byTopic.computeIfAbsent(place, unseen -> new Seen()).merge(seen));
        all.merge(later.all);
        rows += later.rows;
        hasJson |= later.hasJson;
    }

    long rows() {
        return rows;
    }

    boolean hasJson() {
        return hasJson;
    }

    Seen all() {
        return all;
    }

    /** What the rows of one topic hold, if it has any. */
    Optional<Seen> of(int place) {
        return Optional.ofNullable(byTopic.get(place));
    }
}
