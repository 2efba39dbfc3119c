package dev.polytopic.token.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class JsonStringsTest {
    @Test
    @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void longTextWithManyEscapesIsQuotedInLinearTime() {
        int quotes = 500_000;
        byte[] text = "abcdefghi\"".repeat(quotes).getBytes(UTF_8);
        OutputBuffer out = new OutputBuffer();

        JsonStrings.quote(text, 0, text.length, out);

        Slice quoted = out.slice();
        assertThat(new String(quoted.array(), quoted.offset(), quoted.length(), UTF_8))
                .isEqualTo('"' + "abcdefghi\\\"".repeat(quotes) + '"');
    }
}
