package dev.polytopic.json.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.json.internal.JsonOptions;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a flat object down to the few members that are needed, without reading the others. It searches for their names
 * with {@link String#indexOf}, for which the JVM has vector instructions.
 *
 * <p>That is sound where there is one object, and no single quote or comment. A quote after a comma or a brace is not
 * escaped, and before a letter it cannot end a string. So {@code ,"id":} is always the start of a member.
 */
final class MemberSearch {
    // Past these, walking the members is as fast.
    private static final int MAX_NAMES = 2;
    private static final int MIN_BYTES = 256;

    private static final Pattern SEARCHABLE = Pattern.compile("[\\w@$][\\w@$. -]*+");
    private static final int NOT_FOUND = -1;

    private final List<String> quotedNames;
    private final PlainTokenizer value = new PlainTokenizer();
    private final OutputBuffer members = new OutputBuffer();

    private MemberSearch(List<String> names) {
        quotedNames = names.stream().map(name -> '"' + name + '"').toList();
    }

    /** The search for what a writer needs of the value at position 0, if that is little enough. */
    static @Nullable MemberSearch of(MessageSchema schema, JsonOptions options, ValueWriter out) {
        if (!(schema.root().type() instanceof Type.Struct struct)
                || options.tokens().unknownFields() == TokenOptions.UnknownFields.FAIL
                || options.tokens().expandsDottedNames()
                || options.leniencies().contains(JsonReadFeature.ALLOW_JAVA_COMMENTS)) {
            return null;
        }
        ValueWriter fields = out.child(0);
        int size = struct.fields().size();
        boolean rescues = schema.rescuedColumn().isPresent() && fields.need(size) != Need.NOTHING;
        List<String> names = IntStream.range(0, size)
                .filter(position -> fields.need(position) != Need.NOTHING)
                .mapToObj(position -> struct.field(position).name())
                .toList();
        out.writeNull(0);
        boolean isLittle = !rescues && names.size() < size && names.size() <= MAX_NAMES;
        return isLittle && names.stream().allMatch(SEARCHABLE.asMatchPredicate()) ? new MemberSearch(names) : null;
    }

    /** An object of just the needed members, valid until the next call. Null unless each is there once, as a plain scalar. */
    @Nullable
    Slice neededPartOf(Slice json) {
        if (json.length() < MIN_BYTES || json.array()[json.offset()] != '{') {
            return null;
        }
        String text = new String(json.array(), json.offset(), json.length(), ISO_8859_1);
        if (text.indexOf('{', 1) >= 0 || text.indexOf('\'') >= 0 || markBefore(text, text.length()) != '}') {
            return null;
        }
        // A name could be repeated in escapes, unseen.
        if (text.contains("\\u00")) {
            return null;
        }
        members.setSize(0);
        members.write('{');
        for (String name : quotedNames) {
            int start = text.indexOf(name);
            int end = start < 0 ? NOT_FOUND : memberEnd(json, text, start, start + name.length());
            if (end == NOT_FOUND || text.indexOf(name, end) >= 0) {
                return null;
            }
            if (members.size() > 1) {
                members.write(',');
            }
            members.write(json.array(), json.offset() + start, end - start);
        }
        members.write('}');
        return members.slice();
    }

    private int memberEnd(Slice json, String text, int start, int colon) {
        char before = markBefore(text, start);
        if ((before != ',' && before != '{') || text.charAt(colon) != ':') {
            return NOT_FOUND;
        }
        value.open(new Slice(json.array(), json.offset() + colon + 1, json.length() - colon - 1));
        JsonToken token = value.next();
        if (token == null || !token.isScalarValue()) {
            return NOT_FOUND;
        }
        int end = value.tokenEnd() - json.offset();
        char after = markFrom(text, end);
        return after == ',' || after == '}' ? end : NOT_FOUND;
    }

    /** The nearest character that is no blank. The text's braces keep this and the next within it. */
    private static char markBefore(String text, int index) {
        int at = index - 1;
        while (text.charAt(at) <= ' ') {
            at--;
        }
        return text.charAt(at);
    }

    private static char markFrom(String text, int index) {
        int at = index;
        while (text.charAt(at) <= ' ') {
            at++;
        }
        return text.charAt(at);
    }
}
