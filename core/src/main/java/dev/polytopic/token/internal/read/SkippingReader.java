package dev.polytopic.token.internal.read;

import dev.polytopic.token.internal.PlainValue;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.value.ValueWriter;

/** Skips the tokens of a field of which nothing is needed. It has no state. */
final class SkippingReader extends TypeReader {
    static final SkippingReader INSTANCE = new SkippingReader();

    private SkippingReader() {
        super(PlainValue.IGNORED);
    }

    @Override
    void readPresent(TokenCursor in, ValueWriter out, int position) {
        in.skipValue();
    }
}
