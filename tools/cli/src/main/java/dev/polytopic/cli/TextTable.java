package dev.polytopic.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Rows of text in aligned columns. Control characters are escaped, and long cells are cut. */
final class TextTable {
    private static final Pattern WIDE = Pattern.compile(
            "[\\p{IsHan}\\p{IsHangul}\\p{IsHiragana}\\p{IsKatakana}\\x{FF01}-\\x{FF60}\\x{1F300}-\\x{1FAFF}]");
    private static final Pattern COMBINING = Pattern.compile("\\p{Mn}");

    private final int cellWidth;
    private final int[] widths;
    private final List<List<String>> rows = new ArrayList<>();

    TextTable(List<String> header, int cellWidth) {
        this.cellWidth = cellWidth;
        widths = new int[header.size()];
        add(header);
    }

    void add(List<String> cells) {
        List<String> row = cells.stream().map(Console::escaped).map(this::cut).toList();
        Arrays.setAll(widths, column -> Math.max(widths[column], widthOf(row.get(column))));
        rows.add(row);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(line(rows.get(0)));
        text.append(line(IntStream.of(widths).mapToObj("-"::repeat).toList()));
        rows.stream().skip(1).map(this::line).forEach(text::append);
        return text.toString();
    }

    private String line(List<String> cells) {
        return IntStream.range(0, widths.length)
                        .mapToObj(column -> cells.get(column) + " ".repeat(widths[column] - widthOf(cells.get(column))))
                        .collect(Collectors.joining("  ", "  ", ""))
                        .stripTrailing()
                + "\n";
    }

    private String cut(String cell) {
        return cell.codePointCount(0, cell.length()) <= cellWidth
                ? cell
                : cell.substring(0, cell.offsetByCodePoints(0, cellWidth - 3)) + "...";
    }

    /** The columns that text takes in a terminal. */
    private static int widthOf(String text) {
        return (int) (text.codePoints().count()
                + WIDE.matcher(text).results().count()
                - COMBINING.matcher(text).results().count());
    }
}
