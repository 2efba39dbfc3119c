package dev.polytopic.token.internal.read;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.ExtendedJson;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Micros;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.ConnectType;
import dev.polytopic.value.internal.JavaValueWriter;
import java.math.BigDecimal;
import java.time.Instant;

/** Reads a scalar that may be in one of MongoDB's wrappers. The wrapper fixes the spelling, so no pattern applies. */
final class ExtendedJsonReader extends TypeReader {
    private final TypeReader plain;
    private final Type type;
    private final ScalarParser parser;
    private final ScalarParser instants = TextRules.DEFAULT.parser(Simple.TIMESTAMP);
    private final OutputBuffer json = new OutputBuffer();

    ExtendedJsonReader(TypeReader plain, ReadTarget target) {
        this.plain = plain;
        type = target.type();
        parser = target.rules().withPlainNumbers().parser(type);
    }

    @Override
    void readPresent(TokenCursor in, ValueWriter out, int position) {
        if (in.token() != JsonToken.START_OBJECT) {
            plain.readPresent(in, out, position);
            return;
        }
        int outerDepth = in.depth() - 1;
        in.next();
        if (ExtendedJson.isAt(in)) {
            write(ExtendedJson.read(in), out, position);
        } else if (type == Simple.STRING) {
            json.setSize(0);
            json.write('{');
            in.copyTo(outerDepth, json);
            out.writeUtf8(position, json.reserve(0), 0, json.size());
        } else {
            throw BadMessageException.notA(type, "an object");
        }
    }

    @Override
    public Outline outline() {
        Outline.Leaf unwrapped = (Outline.Leaf) plain.outline();
        return new Outline.Leaf(this, unwrapped.plain(), unwrapped.quoted(), unwrapped.bare());
    }

    private void write(ExtendedJson value, ValueWriter out, int position) {
        if (type != Simple.STRING && (value.type() == Simple.BINARY) != (type == Simple.BINARY)) {
            throw BadMessageException.notA(type, "a wrapped " + value.type());
        }
        if (type == Simple.BINARY) {
            byte[] bytes = BinaryFormat.BASE64.decode(value.text());
            out.writeBytes(position, bytes, 0, bytes.length);
        } else if (type == Simple.STRING || value.type() != Simple.TIMESTAMP) {
            parser.parse(value.text(), out, position);
        } else if (!(JavaValueWriter.collect(Simple.TIMESTAMP, time -> instants.parse(value.text(), time, 0))
                instanceof Instant instant)) {
            out.writeNull(position);
        } else if (ConnectType.MICRO_TIMESTAMP.countsAs(type)) {
            ConnectType.MICRO_TIMESTAMP.writeCount(Micros.of(instant), type, out, position);
        } else if (type.kind().isNumber()) {
            parser.parse(BigDecimal.valueOf(Micros.of(instant), 3).toPlainString(), out, position);
        } else {
            throw BadMessageException.notA(type, "a wrapped " + value.type());
        }
    }
}
