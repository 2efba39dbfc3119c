package dev.polytopic.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.cli.Main;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.Option;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.JobOption.Scope;
import dev.polytopic.spark.internal.options.OptionTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TableBlock;
import org.commonmark.ext.gfm.tables.TableCell;
import org.commonmark.ext.gfm.tables.TableRow;
import org.commonmark.node.Code;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** Holds the manual to the declarations. A default in backticks is the declared text; words stand for none. */
class OptionTablesTest {
    private static final String PAGE = "docs/reference/options.md";
    private static final String UNDECLARED = "(no declared default)";
    private static final List<Row> ROWS = rowsOf(Page.named(PAGE));

    /** One option of the table. A row that names two gives two. */
    private record Row(String name, List<String> scopes, String defaultText) {}

    static Stream<Codec> codecs() {
        return ServiceLoader.load(Codec.class).stream().map(ServiceLoader.Provider::get);
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void theTableHasACodecsOptions(Codec codec) {
        assertThat(documented(codec.name())).as(codec.name()).isEqualTo(declared(codec.options()));
    }

    @Test
    void theTableHasTheOptionsOfEveryFormat() {
        assertThat(documented("every format")).isEqualTo(declared(BoundFormat.COMMON_OPTIONS));
    }

    /** The page adds only words for a default that cannot be declared. */
    @Test
    void theRowsOfReadsAndWritesAreThoseOfTheOptionTable() throws IOException {
        Path file = Page.ROOT.resolve(PAGE);
        List<String> lines = Files.readAllLines(file);
        List<String> wanted = new ArrayList<>(lines);
        int last = lines.indexOf("|---|---|---|");
        for (JobOption<?> option :
                OptionTable.of(Scope.SOURCE, Scope.DECODE, Scope.FETCH, Scope.CONNECTOR, Scope.WRITE, Scope.INGEST)) {
            String start = "| `" + option.name() + "` |";
            int at = IntStream.range(0, wanted.size())
                    .filter(line -> wanted.get(line).startsWith(start))
                    .findFirst()
                    .orElse(-1);
            if (at < 0) {
                at = last + 1;
                wanted.add(at, start + " | |");
            }
            wanted.set(at, rowOf(option, wanted.get(at).split("\\|", -1)));
            last = at;
        }
        if (Boolean.getBoolean("rewriteOptions")) {
            Files.write(file, wanted);
        }

        assertThat(lines)
                .as("run this test with -DrewriteOptions=true to bring %s up to date", PAGE)
                .isEqualTo(wanted);
    }

    @Test
    void theTableHasNoOtherOptionsOfReadsAndWrites() {
        assertThat(documented("source")).containsOnlyKeys(with(namesOf(Scope.SOURCE), "value.*", "key.*", "kafka.*"));
        assertThat(documented("read")).containsOnlyKeys(namesOf(Scope.DECODE, Scope.FETCH, Scope.CONNECTOR));
        assertThat(documented("ingest")).containsOnlyKeys(namesOf(Scope.INGEST));
        assertThat(documented("write")).containsOnlyKeys(namesOf(Scope.WRITE, Scope.TEXT));
    }

    @Test
    void anOptionHasOneRowAndAppliesToWhatIsCheckedHere() {
        List<String> scopes =
                with(codecs().map(Codec::name).toList(), "every format", "write", "read", "source", "ingest");
        assertThat(ROWS).extracting(Row::name).doesNotHaveDuplicates();
        assertThat(ROWS).flatExtracting(Row::scopes).isSubsetOf(scopes);
    }

    @Test
    void theCommandLinePageHasEveryFlagAndNoOther() throws IOException {
        CommandLine main = new CommandLine(Main.class);
        Set<String> flags = Stream.concat(Stream.of(main), main.getSubcommands().values().stream())
                .flatMap(command -> command.getCommandSpec().options().stream())
                .map(CommandLine.Model.OptionSpec::longestName)
                .collect(Collectors.toSet());
        Set<String> documented = Pattern.compile("--[a-z][a-z-]*")
                .matcher(Files.readString(Page.ROOT.resolve("docs/reference/command-line.md")))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
        assertThat(documented).containsExactlyInAnyOrderElementsOf(flags);
    }

    private static String rowOf(JobOption<?> option, String[] cells) {
        String defaultCell = option.declared()
                .defaultText()
                .map(text -> " `" + text + "` ")
                .orElse(cells[2].contains("`") ? " " : cells[2]);
        return "| `%s` |%s| %s |"
                .formatted(option.name(), defaultCell, option.declared().description());
    }

    private static List<String> namesOf(Scope... scopes) {
        return OptionTable.of(scopes).stream().map(JobOption::name).toList();
    }

    private static List<String> with(List<String> names, String... more) {
        return Stream.concat(names.stream(), Stream.of(more)).toList();
    }

    private static Map<String, String> declared(List<Option<?>> options) {
        return options.stream()
                .collect(Collectors.toMap(
                        Option::name, option -> option.defaultText().orElse(UNDECLARED)));
    }

    private static Map<String, String> documented(String scope) {
        return ROWS.stream()
                .filter(row -> row.scopes().contains(scope))
                .collect(Collectors.toMap(Row::name, Row::defaultText));
    }

    private static List<Row> rowsOf(Page page) {
        return page.find(TableBlock.class)
                .filter(table -> Page.textOf(table).startsWith("Option"))
                .flatMap(OptionTablesTest::rowsOf)
                .toList();
    }

    /** A table names its scopes in its first heading, as in "Option (read, write)", or else in its second column. */
    private static Stream<Row> rowsOf(TableBlock table) {
        List<List<TableCell>> lines = Page.within(table, TableRow.class)
                .map(row -> Page.within(row, TableCell.class).toList())
                .toList();
        String shared = Page.textOf(lines.get(0).get(0)).replaceAll("^Option ?|[()]", "");
        return lines.stream().skip(1).flatMap(cells -> {
            String scopes = shared.isEmpty() ? Page.textOf(cells.get(1)) : shared;
            String defaultText = defaultIn(cells.get(cells.size() - 2));
            return Page.within(cells.get(0), Code.class)
                    .map(name -> new Row(name.getLiteral(), List.of(scopes.split(", ", -1)), defaultText));
        });
    }

    private static String defaultIn(TableCell cell) {
        return cell.getFirstChild() instanceof Code code && code.getNext() == null ? code.getLiteral() : UNDECLARED;
    }
}
