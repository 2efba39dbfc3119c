package dev.polytopic.xml.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.ctc.wstx.stax.WstxInputFactory;
import com.fasterxml.jackson.dataformat.xml.XmlMapper;
import dev.polytopic.codec.Records;
import dev.polytopic.contract.Seeded;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.xml.Xml;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever the plain scanner takes on, it must read as Jackson does. */
class AgainstJacksonTest {
    private static final int DOCUMENTS = 60_000;
    private static final String FAULT = "malformed";

    private static final List<String> PROLOGS = List.of(
            "",
            "",
            "",
            " \r\n",
            "<?xml version=\"1.0\"?>",
            "<?xml version='1.0' encoding='utf-8' standalone='no' ?>\n");
    private static final List<String> NAMES = List.of(
            "a",
            "ab",
            "a.b-1",
            "_A",
            "p:a",
            "q:ab",
            "xmlish",
            "thirteen-long",
            "sixteen-long-one",
            "sixteen-long-one2");
    private static final List<String> TEXTS = List.of(
            "",
            "1",
            " ",
            "\r\n  ",
            "\r",
            "a\tb\n",
            "é東😀",
            "\uFF21",
            "&amp;&lt;&gt;",
            "&quot;&apos;",
            "&#13;&#x1F600;",
            "> ]]",
            "more than a word = ?\uE000'",
            "\u007F\u0085\u2028");
    private static final List<String> ATTRIBUTES = List.of(
            " a='1'",
            " b = \"'é' &amp; >\"",
            "\n\tp:c='&#10;\"'",
            " q:d=''",
            " xmlns='one'",
            " xmlns=''",
            " xmlns:p='two'");
    private static final List<String> DAMAGE = List.of(
            "",
            "<",
            ">",
            "/",
            "</",
            "]]>",
            "]",
            "&",
            ";",
            "#",
            "x",
            "1",
            ":",
            "-",
            "=",
            "'",
            "\"",
            " ",
            "\t",
            "\r",
            "\0",
            "\u000B",
            "é",
            "\uFFFE",
            "\uFFFF",
            "\uFFFD",
            "\u00A0",
            "&#0;",
            "&#xD800;",
            "&#xFFFF;",
            "&#x110000;",
            "&#X41;",
            "&#;",
            "&nbsp;",
            "<!--c-->",
            "<![CDATA[ ]]>",
            "<?empty-array a?>",
            "<a>",
            "</a>",
            "<a/>",
            "<r:a/>",
            "<xmlns:a/>",
            "<xmlns/>",
            " a='2'",
            " q:c='2'",
            " r:c=''",
            " xml:lang='it'",
            " xmlns:p=''",
            " xmlns='a'",
            " xmlns:xml='x'",
            " xmlns:xmlns='x'",
            " xmlns:r='http://www.w3.org/XML/1998/namespace'",
            " xmlns='http://www.w3.org/2000/xmlns/'");

    private final Random random = Seeded.random();
    private final NameCache names = new NameCache();
    private final OutputBuffer decoded = new OutputBuffer();
    private final WstxInputFactory woodstox = GuardedStaxReader.newFactory(Records.ONE);

    @Test
    void wellFormedDocumentsGiveTheSameTagsAndText() {
        for (int count = 0; count < DOCUMENTS / 10; count++) {
            String document = document();
            Slice utf8 = amidOtherBytes(document);

            assertThat(trace(() -> PlainScanner.scan(utf8, names, decoded)))
                    .as(document)
                    .doesNotContain(FAULT)
                    .isEqualTo(trace(() -> new JacksonTags(woodstox, utf8)));
        }
    }

    @Test
    void damagedDocumentsAreReadAlikeOrLeftToJackson() {
        int values = 0;
        int faults = 0;
        for (int count = 0; count < DOCUMENTS; count++) {
            String document = damaged(document());
            Slice utf8 = amidOtherBytes(document);
            TagSource plain = PlainScanner.scan(utf8, names, decoded);
            if (plain != null) {
                List<String> trace = trace(() -> plain);

                assertThat(trace).as(document).isEqualTo(trace(() -> new JacksonTags(woodstox, utf8)));
                faults += trace.contains(FAULT) ? 1 : 0;
                values += trace.contains(FAULT) ? 0 : 1;
            }
        }
        assertThat(List.of(values, faults)).allMatch(seen -> seen > DOCUMENTS / 20);
    }

    @Test
    void whatJacksonAloneWouldDropIsKept() throws IOException {
        String document = "<r><b/> <![CDATA[ ]]><c/><?empty-array d?></r>";
        Format format = Xml.format("_VALUE STRING, d ARRAY<INT>");

        assertThat(new XmlMapper().readTree(document)).hasToString("{\"b\":\"\",\"c\":\"\"}");
        assertThat(Messages.of(format).parse(document.getBytes(UTF_8))).hasToString("{_VALUE=  , d=[]}");
        assertThat(Messages.of(Xml.format("STRING")).parse(document.getBytes(UTF_8)))
                .isEqualTo("<b></b>  <c></c>");
    }

    @Test
    void namesAreStillReadAfterMoreThanAreKept() {
        for (int number = 0; number < 5000; number++) {
            Slice utf8 = amidOtherBytes("<a><n" + number + "/><b/></a>");

            assertThat(trace(() -> PlainScanner.scan(utf8, names, decoded)))
                    .isEqualTo(trace(() -> new JacksonTags(woodstox, utf8)));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <r><a>é</b></r>  | at line 1, column 8: "</b>" in place of </a>
            <r>~ <a>1</a</r> | at line 2, column 6: "</a</r>" in place of </a>
            <r><p>1          | at line 1, column 8: the end of the message in place of </p>
            <r><p a="        | at line 1, column 10: the end of the message in place of </r>
            """)
    void aMissingEndTagIsNamedWithItsLineAndColumn(String document, String found) {
        TagSource tags = PlainScanner.scan(amidOtherBytes(document.replace('~', '\n')), names, decoded);

        assertThatThrownBy(() -> readAll(tags, new ArrayList<>()))
                .hasMessage("expected well-formed XML, found " + found);
    }

    private String document() {
        return pick(PROLOGS) + "<r xmlns:p='one' xmlns:q=\"one\">" + content(3) + "</r>" + pick(List.of("", "\n"));
    }

    private String content(int depth) {
        StringBuilder content = new StringBuilder(pick(TEXTS));
        for (int children = random.nextInt(depth + 1); children > 0; children--) {
            String name = pick(NAMES);
            content.append('<').append(name);
            if (random.nextBoolean()) {
                int first = random.nextInt(ATTRIBUTES.size() - 2);
                content.append(ATTRIBUTES.get(first)).append(ATTRIBUTES.get(first + 2));
            }
            String blank = pick(List.of("", "", " "));
            content.append(blank)
                    .append(random.nextInt(4) == 0 ? "/>" : ">" + content(depth - 1) + "</" + name + blank + ">")
                    .append(pick(TEXTS));
        }
        return content.toString();
    }

    private String damaged(String document) {
        int at = random.nextInt(document.length());
        int after = random.nextInt(10) == 0 ? document.length() : Math.min(document.length(), at + random.nextInt(3));
        return document.substring(0, at) + pick(DAMAGE) + document.substring(after);
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static Slice amidOtherBytes(String document) {
        byte[] bytes = ("]" + document + ">").getBytes(UTF_8);
        return new Slice(bytes, 1, bytes.length - 2);
    }

    private static List<String> trace(Supplier<TagSource> opener) {
        List<String> trace = new ArrayList<>();
        try (TagSource tags = opener.get()) {
            readAll(tags, trace);
        } catch (BadMessageException bad) {
            trace.add(bad.kind().toString());
        }
        return trace;
    }

    private static void readAll(TagSource tags, List<String> trace) {
        TextStack text = new TextStack();
        int depth = 0;
        for (XmlEvent event = tags.next(null);
                event != XmlEvent.END_OF_DOCUMENT;
                event = tags.next(depth == 0 ? null : text)) {
            trace.add(text.pop(0) + "|" + (event == XmlEvent.START ? tags.tag() : event));
            depth += event == XmlEvent.START ? 1 : event == XmlEvent.END ? -1 : 0;
        }
    }
}
