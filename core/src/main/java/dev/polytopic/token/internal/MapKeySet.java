package dev.polytopic.token.internal;

import dev.polytopic.codec.internal.Limits;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.internal.EightBytes;
import java.util.Arrays;

/** The keys of one map, packed so that millions take little more room than their text. */
public final class MapKeySet {
    private static final int FIRST_SLOTS = 64;
    private static final int MAX_KEYS = 2_000_000;

    private final OutputBuffer text = new OutputBuffer();

    /** Key {@code n}, counted from 1, lies between {@code ends[n - 1]} and {@code ends[n]}. */
    private int[] ends = new int[FIRST_SLOTS];

    private int[] slots = new int[FIRST_SLOTS];
    private int count;

    public void clear() {
        if (slots.length > FIRST_SLOTS) {
            slots = new int[FIRST_SLOTS];
        } else {
            Arrays.fill(slots, 0);
        }
        text.setSize(0);
        count = 0;
    }

    /** Adds a key, and says whether it is new. */
    public boolean add(Slice key) {
        if (count == MAX_KEYS) {
            throw Limits.tooMany(MAX_KEYS, "entries in a MAP");
        }
        text.write(key);
        if (++count == ends.length) {
            ends = Arrays.copyOf(ends, count * 2);
        }
        ends[count] = text.size();
        if (count > slots.length / 2) {
            slots = new int[slots.length * 2];
            for (int earlier = 1; earlier < count; earlier++) {
                insert(earlier);
            }
        }
        return insert(count);
    }

    private boolean insert(int key) {
        byte[] bytes = text.reserve(0);
        int mask = slots.length - 1;
        int slot = (int) EightBytes.hash(bytes, ends[key - 1], ends[key]) & mask;
        for (int other = slots[slot]; other != 0; other = slots[slot]) {
            if (Arrays.equals(bytes, ends[key - 1], ends[key], bytes, ends[other - 1], ends[other])) {
                return false;
            }
            slot = (slot + 1) & mask;
        }
        slots[slot] = key;
        return true;
    }
}
