package dev.polytopic.type;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The type of a key, a value or a part of one. Immutable.
 *
 * <p>{@code toString()} prints DDL that {@link #parse} reads back as an equal type.
 */
public sealed interface Type extends Serializable {

    /** What a type is, to {@code switch} on. */
    enum Kind {
        BOOLEAN,
        TINYINT,
        SMALLINT,
        INT,
        BIGINT,
        FLOAT,
        DOUBLE,
        DECIMAL,
        STRING,
        BINARY,
        DATE,
        TIMESTAMP,
        TIMESTAMP_NTZ,
        INTERVAL,
        ARRAY,
        MAP,
        STRUCT;

        /** Whether this is TINYINT, SMALLINT, INT or BIGINT. */
        public boolean isInteger() {
            return this == TINYINT || this == SMALLINT || this == INT || this == BIGINT;
        }

        /** Whether this is an integer, FLOAT, DOUBLE or DECIMAL. */
        public boolean isNumber() {
            return isInteger() || this == FLOAT || this == DOUBLE || this == DECIMAL;
        }
    }

    /** What this type is. */
    Kind kind();

    /**
     * Reads Spark's DDL: a field list ({@code a INT NOT NULL, b STRING}) or one type ({@code ARRAY<INT>}).
     *
     * @throws IllegalArgumentException with the position of the error, if the text is neither
     */
    static Type parse(String ddl) {
        return new DdlParser(ddl, Simple.STRING).parse();
    }

    /** As {@link #parse}, but VARIANT is {@link Simple#VARIANT} and not a STRING, except as a map's key. */
    static Type parseWithVariants(String ddl) {
        return new DdlParser(ddl, Simple.VARIANT).parse();
    }

    /** The types that take no parameters. {@code INTERVAL} is Spark's {@code INTERVAL DAY TO SECOND}. */
    enum Simple implements Type {
        BOOLEAN,
        TINYINT,
        SMALLINT,
        INT,
        BIGINT,
        FLOAT,
        DOUBLE,
        STRING,
        BINARY,
        DATE,
        TIMESTAMP,
        TIMESTAMP_NTZ,
        INTERVAL,
        /**
         * Spark 4's VARIANT. To writers and readers it is a STRING of JSON text, and so its kind is STRING. Only a codec
         * that has the option {@code variant} meets it, and only {@link Type#parseWithVariants} reads it back.
         */
        VARIANT;

        private final Kind kind = name().equals("VARIANT") ? Kind.STRING : Kind.valueOf(name());

        @Override
        public Kind kind() {
            return kind;
        }

        @Override
        public String toString() {
            return this == INTERVAL ? "INTERVAL DAY TO SECOND" : name();
        }
    }

    /**
     * An exact number.
     *
     * @param precision how many digits it has, 1 to 38
     * @param scale how many of those follow the point
     */
    record Decimal(int precision, int scale) implements Type {
        /** The most digits that a decimal can have. */
        public static final int MAX_PRECISION = 38;

        /** Refuses a precision or a scale that Spark cannot hold. */
        public Decimal {
            if (precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
                throw new IllegalArgumentException("DECIMAL(" + precision + "," + scale
                        + ") needs a precision from 1 to 38, and a scale from 0 to the precision");
            }
        }

        /** Whether every value's unscaled digits fit a {@code long}. */
        public boolean fitsLong() {
            return precision <= 18;
        }

        @Override
        public Kind kind() {
            return Kind.DECIMAL;
        }

        @Override
        public String toString() {
            return "DECIMAL(" + precision + "," + scale + ")";
        }
    }

    /**
     * A name and a type, as in a struct.
     *
     * @param name any text
     * @param type the type of the value
     * @param nullable whether the value may be null or absent
     */
    record Field(String name, Type type, boolean nullable) implements Serializable {
        private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

        /** A field that may be null. */
        public static Field optional(String name, Type type) {
            return new Field(name, type, true);
        }

        /** A NOT NULL field. */
        public static Field required(String name, Type type) {
            return new Field(name, type, false);
        }

        /** The name as DDL spells it: in backticks unless it is a plain word. */
        public String quotedName() {
            return PLAIN_NAME.matcher(name).matches() ? name : "`" + name.replace("`", "``") + "`";
        }

        private String typeDdl() {
            return nullable ? type.toString() : type + " NOT NULL";
        }

        @Override
        public String toString() {
            return quotedName() + ": " + typeDdl();
        }
    }

    /** A type whose values hold other values, by position. */
    sealed interface Container extends Type {
        /** The field at a position: a struct's field, an array's element, or a map's entry. */
        Field field(int position);
    }

    /**
     * Named fields in a fixed order.
     *
     * @param fields the fields; their index is their position
     */
    record Struct(List<Field> fields) implements Container {
        /** Copies the list. */
        public Struct {
            fields = List.copyOf(fields);
        }

        /** A struct of these fields. */
        public static Struct of(Field... fields) {
            return new Struct(List.of(fields));
        }

        /** The positions that a name refers to: its exact matches or, without any, those in another letter case. */
        public List<Integer> positionsOf(String name) {
            List<Integer> exact = new ArrayList<>();
            List<Integer> otherCase = new ArrayList<>();
            for (int position = 0; position < fields.size(); position++) {
                String candidate = fields.get(position).name();
                if (candidate.equalsIgnoreCase(name)) {
                    (candidate.equals(name) ? exact : otherCase).add(position);
                }
            }
            return exact.isEmpty() ? otherCase : exact;
        }

        /** The fields' names, in order. */
        public List<String> names() {
            return fields.stream().map(Field::name).toList();
        }

        @Override
        public Field field(int position) {
            return fields.get(position);
        }

        @Override
        public Kind kind() {
            return Kind.STRUCT;
        }

        @Override
        public String toString() {
            return fields.stream().map(Field::toString).collect(Collectors.joining(", ", "STRUCT<", ">"));
        }
    }

    /**
     * Any number of values of one type.
     *
     * @param element the type of the elements
     * @param nullableElements whether an element may be null
     */
    record ArrayOf(Type element, boolean nullableElements) implements Container {
        @Override
        public Field field(int position) {
            return new Field("element", element, nullableElements);
        }

        @Override
        public Kind kind() {
            return Kind.ARRAY;
        }

        @Override
        public String toString() {
            return "ARRAY<" + field(0).typeDdl() + ">";
        }
    }

    /**
     * Values by key. To writers and readers it is an array of {@linkplain #entry() entries}.
     *
     * @param key the type of the keys, which are never null
     * @param value the type of the values
     * @param nullableValues whether a value may be null
     */
    record MapOf(Type key, Type value, boolean nullableValues) implements Container {
        /** The position of the key in an entry. */
        public static final int KEY = 0;

        /** The position of the value in an entry. */
        public static final int VALUE = 1;

        /** The struct of one key and its value. */
        public Struct entry() {
            return Struct.of(Field.required("key", key), new Field("value", value, nullableValues));
        }

        @Override
        public Field field(int position) {
            return Field.required("entry", entry());
        }

        @Override
        public Kind kind() {
            return Kind.MAP;
        }

        @Override
        public String toString() {
            return "MAP<" + key + ", " + entry().field(VALUE).typeDdl() + ">";
        }
    }
}
