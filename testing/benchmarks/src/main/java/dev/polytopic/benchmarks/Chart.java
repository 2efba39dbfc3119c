package dev.polytopic.benchmarks;

import java.util.List;
import java.util.Locale;

/** Draws each format's speed as an SVG bar chart: a pale bar for the mean, and within it a full one for the worst shape. */
final class Chart {
    private static final int WIDTH = 720;
    private static final int LEFT = 90;
    private static final int TOP = 64;
    private static final int BAR = 18;
    private static final int GROUP = 2 * BAR + 14;
    private static final String PARSE_COLOUR = "#1f6feb";
    private static final String SERIALIZE_COLOUR = "#d4841a";

    private final StringBuilder svg = new StringBuilder();
    private final double pixelsPerTime;

    private Chart(double highest) {
        pixelsPerTime = (WIDTH - LEFT - 210) / highest;
    }

    static String of(List<Summary> results) {
        return new Chart(results.stream()
                        .mapToDouble(result -> Math.max(
                                result.parse().mean(), result.serialize().mean()))
                        .max()
                        .orElse(1))
                .draw(results);
    }

    private String draw(List<Summary> results) {
        int bottom = TOP + results.size() * GROUP;
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='13'>",
                WIDTH, bottom + 24);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add(
                "<text x='%d' y='24' font-size='16'>Times the speed of Spark's own functions: the mean of all records, and the worst</text>",
                LEFT);
        add("<text x='%d' y='48' fill='%s'>■ parse</text>", LEFT, PARSE_COLOUR);
        add("<text x='%d' y='48' fill='%s'>■ serialize</text>", LEFT + 80, SERIALIZE_COLOUR);
        int y = TOP;
        for (Summary result : results) {
            add(
                    "<text x='%d' y='%d' text-anchor='end'>%s</text>",
                    LEFT - 10, y + BAR + 4, result.encoding().label());
            bar(y, result.parse(), PARSE_COLOUR);
            bar(y + BAR, result.serialize(), SERIALIZE_COLOUR);
            y += GROUP;
        }
        add("<path d='M%.0f %dV%d' stroke='black' stroke-dasharray='4'/>", LEFT + pixelsPerTime, TOP - 6, bottom);
        add("<text x='%.0f' y='%d' text-anchor='middle'>Spark</text>", LEFT + pixelsPerTime, bottom + 14);
        add("</svg>");
        return svg.toString();
    }

    private void bar(int y, Summary.Ratios times, String colour) {
        double width = times.mean() * pixelsPerTime;
        String rectangle = "<rect x='%d' y='%d' width='%.0f' height='%d' fill='%s' opacity='%.1f'/>";
        add(rectangle, LEFT, y, width, BAR - 2, colour, 0.4);
        add(rectangle, LEFT, y, times.worst() * pixelsPerTime, BAR - 2, colour, 1.0);
        add(
                "<text x='%.0f' y='%d'>%.1f×, at worst %.1f× (%s)</text>",
                LEFT + width + 6,
                y + BAR - 5,
                times.mean(),
                times.worst(),
                times.worstShape().label());
    }

    @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not among our dependencies.
    private void add(String element, Object... values) {
        svg.append(String.format(Locale.ROOT, element, values)).append('\n');
    }
}
