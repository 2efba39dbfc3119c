package dev.polytopic.model;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table that ingest keeps a topic in. Start from {@link #DEFAULT}. Immutable; validation checks it. */
public final class TableModel implements Serializable {
    /** A table that is named after its topic, has a row for each message, and gains the fields of newer schemas. */
    public static final TableModel DEFAULT = new TableModel(null, View.MESSAGES, new String[0], NewFields.ADD);

    private static final long serialVersionUID = 1;

    private final @Nullable String name;
    private final View view;
    private final String[] partitionBy;
    private final NewFields newFields;

    /** What one row of a table represents. */
    public enum View {
        /** A row is a message. */
        MESSAGES,
        /** A row is a database's insert, update or delete. */
        CHANGES,
        /** A row is a key's current value. */
        LATEST
    }

    /** Where a field goes that a newer schema declares. */
    public enum NewFields {
        /** It becomes a column. */
        ADD,
        /** It goes into {@code _rescued}. */
        RESCUE
    }

    private TableModel(@Nullable String name, View view, String[] partitionBy, NewFields newFields) {
        this.name = name;
        this.view = view;
        this.partitionBy = partitionBy;
        this.newFields = newFields;
    }

    /** This table under a name, in which {@code {topic}} is the topic's name and {@code {type}} the record's. */
    public TableModel withName(String template) {
        return new TableModel(requireNonNull(template, "name"), view, partitionBy, newFields);
    }

    /** This table with another view. */
    public TableModel withView(View rows) {
        return new TableModel(name, requireNonNull(rows, "view"), partitionBy, newFields);
    }

    /** This table, partitioned by columns or by Spark's transforms, such as {@code days(at)}. */
    public TableModel withPartitionBy(String... columns) {
        return new TableModel(name, view, columns.clone(), newFields);
    }

    /** This table with another policy for new fields. */
    public TableModel withNewFields(NewFields policy) {
        return new TableModel(name, view, partitionBy, requireNonNull(policy, "newFields"));
    }

    /** The name. If empty, it is {@code {topic}}. */
    public Optional<String> name() {
        return Optional.ofNullable(name);
    }

    /** What one row represents. */
    public View view() {
        return view;
    }

    /** The columns and transforms that a new table is partitioned by. */
    public List<String> partitionBy() {
        return List.of(partitionBy);
    }

    /** Where a field goes that a newer schema declares. */
    public NewFields newFields() {
        return newFields;
    }
}
