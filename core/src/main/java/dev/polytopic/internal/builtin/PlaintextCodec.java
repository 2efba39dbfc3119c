package dev.polytopic.internal.builtin;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.text.TextEncoding;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.Slice;
import java.util.List;

/** A message that is the text of one value: a STRING, unless the schema names another scalar type. */
@AutoService(Codec.class)
public final class PlaintextCodec implements Codec {
    @Override
    public String name() {
        return "plaintext";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(TextEncoding.OPTION);
    }

    @Override
    public BoundCodec bind(CodecContext context) {
        Type type = context.schema().isPresent() ? context.type() : Type.Simple.STRING;
        if (type instanceof Type.Container) {
            throw new ValidationException("plaintext holds one scalar, such as STRING or BIGINT, not a " + type.kind());
        }
        return new Bound(type, TextRules.of(context), TextEncoding.of(context));
    }

    private record Bound(Type type, TextRules rules, TextEncoding encoding) implements BoundCodec {
        @Override
        public Parser newParser() {
            ScalarParser parser = rules.parser(type);
            return (message, headers, out) -> {
                Slice text = encoding.toUtf8(message);
                if (text.length() == 0 && type == Type.Simple.BINARY) {
                    out.writeBytes(0, message, 0, 0); // The base64 of no bytes, which must not read back as null.
                } else {
                    parser.parse(text.array(), text.offset(), text.length(), out, 0);
                }
            };
        }

        @Override
        public Serializer newSerializer() {
            ScalarPrinter printer = rules.printer(type);
            return in -> encoding.fromUtf8(printer.print(in, 0));
        }
    }
}
