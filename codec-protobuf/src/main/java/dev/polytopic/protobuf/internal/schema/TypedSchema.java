package dev.polytopic.protobuf.internal.schema;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.List;

/** How one protobuf value maps to a type. Readers and writers are compiled from a tree of these. Immutable. */
public sealed interface TypedSchema {
    /** The type that users see. */
    Type type();

    /** A number, a bool, a string or bytes. */
    record Scalar(FieldDescriptor.Type kind) implements TypedSchema {
        @Override
        public Type type() {
            return switch (kind) {
                case INT32, SINT32, SFIXED32 -> Type.Simple.INT;
                case UINT32, FIXED32, INT64, SINT64, SFIXED64 -> Type.Simple.BIGINT;
                case UINT64, FIXED64 -> new Type.Decimal(20, 0);
                case FLOAT -> Type.Simple.FLOAT;
                case DOUBLE -> Type.Simple.DOUBLE;
                case BOOL -> Type.Simple.BOOLEAN;
                case STRING -> Type.Simple.STRING;
                case BYTES -> Type.Simple.BINARY;
                case ENUM, MESSAGE, GROUP -> throw new IllegalStateException(kind + " is not a scalar");
            };
        }

        /** How it is laid out, when it is not packed. */
        public int wireType() {
            return WireFormat.FieldType.valueOf(kind.name()).getWireType();
        }
    }

    /** An enum, as its constants' names. */
    record Enumeration(EnumDescriptor descriptor) implements TypedSchema {
        @Override
        public Type type() {
            return Type.Simple.STRING;
        }
    }

    /** A message such as {@code google.protobuf.Int32Value}, as its one field. */
    record Wrapper(Scalar value) implements TypedSchema {
        @Override
        public Type type() {
            return value.type();
        }
    }

    /** The two messages of seconds and nanoseconds, with the ranges that their definitions state. */
    enum Time implements TypedSchema {
        TIMESTAMP,
        DURATION;

        private static final long FIRST_SECOND = -62_135_596_800L;
        private static final long LAST_SECOND = 253_402_300_799L;
        private static final long LONGEST_SECONDS = 315_576_000_000L;
        private static final long MAX_NANOS = 999_999_999;

        @Override
        public Type type() {
            return this == TIMESTAMP ? Type.Simple.TIMESTAMP : Type.Simple.INTERVAL;
        }

        /** Refuses what is no such time. */
        public void check(long seconds, long nanos) {
            boolean valid = this == TIMESTAMP
                    ? seconds >= FIRST_SECOND && seconds <= LAST_SECOND && nanos >= 0
                    : seconds >= -LONGEST_SECONDS
                            && seconds <= LONGEST_SECONDS
                            && Long.signum(seconds) * Long.signum(nanos) >= 0;
            if (!valid || nanos > MAX_NANOS || nanos < -MAX_NANOS) {
                throw new BadMessageException(
                        BadMessageException.Kind.VALUE,
                        this == TIMESTAMP
                                ? "a Timestamp in the years 1 to 9999, with nanos from 0 to 999999999"
                                : "a Duration of up to 10000 years, with nanos below a second and of the same sign",
                        "seconds " + seconds + " and nanos " + nanos);
            }
        }
    }

    /** The messages that stand for JSON, as its text. */
    enum Json implements TypedSchema {
        STRUCT,
        LIST_VALUE,
        VALUE;

        @Override
        public Type type() {
            return Type.Simple.STRING;
        }
    }

    /**
     * Any other message, or a map's entry.
     *
     * @param descriptor the message
     * @param members the fields of the struct, by position
     * @param tooDeep the fields that {@code recursionDepth} leaves out of the struct
     * @param type the struct
     */
    record Message(Descriptor descriptor, List<Member> members, List<FieldDescriptor> tooDeep, Type.Struct type)
            implements TypedSchema {
        /** Whether this is a map's entry, whose key and value are never absent. */
        public boolean isEntry() {
            return descriptor.getOptions().getMapEntry();
        }
    }

    /**
     * A value that the option {@code type} gives another type.
     *
     * @param stored what the field holds
     * @param spelling the options that hold for the field
     */
    record Retyped(TypedSchema stored, Type type, TokenOptions spelling) implements TypedSchema {
        /** A form for one task. */
        public StoredForm newForm() {
            return StoredForm.of(stored, type, spelling.rules());
        }
    }

    /**
     * An Any whose types the option {@code anyTypes} lists, as a struct with a field for each.
     *
     * @param option the name of that option, with its path
     */
    record AnyOf(List<Packed> messages, Type.Struct type, String option) implements TypedSchema {}

    /** One type of message that an Any holds. */
    record Packed(Descriptor descriptor, TypedSchema typed) {}

    /**
     * A field of a message.
     *
     * @param field its declaration
     * @param position its index in the struct
     * @param typed the schema of its value or, if it is repeated, of each element or entry
     */
    record Member(FieldDescriptor field, int position, TypedSchema typed) {}
}
