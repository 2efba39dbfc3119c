package dev.polytopic.input;

import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.model.Model;
import dev.polytopic.model.internal.TopicIndex;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the topic of a row. Immutable. */
final class TopicRouter implements Serializable {
    private static final long serialVersionUID = 1;

    private final TopicIndex index;
    private final String firstTopic;
    private final String[] path;

    TopicRouter(Model model) {
        index = new TopicIndex(model.topics());
        firstTopic = model.topics().get(0).name();
        path = model.topicNameField().stream()
                .flatMap(field -> ColumnPath.parse(field).names().stream())
                .toArray(String[]::new);
    }

    @Nullable
    String topicOf(InputRow row) {
        Object value = path.length == 0 ? firstTopic : row.fields();
        for (String name : path) {
            if (!(value instanceof Map<?, ?> fields)) {
                return null;
            }
            List<String> matches = NameMatcher.matching(name, fields.keySet());
            value = matches.isEmpty() ? null : fields.get(matches.get(0));
        }
        // A topic's name cannot contain a blank, so blanks around it are only padding.
        return value == null ? null : value instanceof String text ? text.strip() : RowJson.text(value);
    }

    /** A topic's index in the model, or -1. */
    int indexOf(@Nullable String topic) {
        return topic == null ? -1 : index.indexOf(topic);
    }
}
