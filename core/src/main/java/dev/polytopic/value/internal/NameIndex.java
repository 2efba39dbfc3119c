package dev.polytopic.value.internal;

import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.util.Arrays;
import java.util.List;

/** Finds one of some names, such as an enum's, by its UTF-8 bytes, so that no string is made for a value. Immutable. */
public final class NameIndex {
    private final byte[][] names;

    /** An open-addressed table of indexes, with -1 where a slot is free. */
    private final int[] slots;

    public NameIndex(List<String> names) {
        this.names = names.stream().map(Utf8::encode).toArray(byte[][]::new);
        slots = new int[Integer.highestOneBit(names.size() + 1) * 4];
        Arrays.fill(slots, -1);
        for (int index = 0; index < names.size(); index++) {
            slots[slotOf(Slice.of(this.names[index]))] = index;
        }
    }

    /** The name's index in the list, or -1. */
    public int indexOf(Slice name) {
        return slots[slotOf(name)];
    }

    private int slotOf(Slice name) {
        int end = name.offset() + name.length();
        int slot = 0;
        for (int at = name.offset(); at < end; at++) {
            slot = 31 * slot + name.array()[at];
        }
        while (true) {
            slot &= slots.length - 1;
            int index = slots[slot];
            if (index < 0 || Arrays.equals(names[index], 0, names[index].length, name.array(), name.offset(), end)) {
                return slot;
            }
            slot++;
        }
    }
}
