package dev.polytopic.xml.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class MarkupSearchTest {
    @Test
    void everyByteIsFoundOrPassedAtEveryPlaceAmongAnyOthers() {
        int[] plain = {' ', '%', '\'', ';', '=', '?', 0x7F, 0x80, 0xA6, 0xBC, 0xEE, 0xF0};
        for (int value = 0; value < 256; value++) {
            boolean isSpecial = value < ' ' || value == 0xEF || "<>&".indexOf(value) >= 0;
            for (int other : plain) {
                for (int at = 0; at < 20; at++) {
                    byte[] text = new byte[20];
                    Arrays.fill(text, (byte) other);
                    text[at] = (byte) value;
                    assertThat(MarkupSearch.next(text, 1, 19)).isEqualTo(isSpecial && at > 0 ? at : 19);
                }
            }
        }
    }
}
