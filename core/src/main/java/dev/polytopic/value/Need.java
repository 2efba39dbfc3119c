package dev.polytopic.value;

/**
 * What a {@link ValueWriter} needs of one position, given what the query selects. A parser may always do more than is
 * needed, and one that writes every value is right.
 */
public enum Need {
    /** The value. If it is a struct, array or map, its own writer may need less of its parts. */
    VALUE,

    /**
     * Only whether it is good, and whether it is null. The parser must fail just as it would for {@link #VALUE}. Where
     * it knows that a scalar is good, it may call {@link ValueWriter#writeChecked} instead of computing it.
     */
    CHECK,

    /** Nothing. The parser may skip it unchecked, and leave the position unwritten. */
    NOTHING
}
