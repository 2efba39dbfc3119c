package dev.polytopic.benchmarks;

import dev.polytopic.benchmarks.FormatSuite.Result;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** How many times Spark's speed a format reached, over all the shapes that it was raced on. */
record Summary(Encoding encoding, Ratios parse, Ratios serialize) {
    /** The geometric mean of the shapes' ratios, and the lowest with its shape. */
    record Ratios(double mean, double worst, Shape worstShape) {
        static Ratios of(List<Result> results, Function<Result, Sample> direction) {
            ToDoubleFunction<Result> ratio = result -> direction.apply(result).median();
            Result worst =
                    results.stream().min(Comparator.comparingDouble(ratio)).orElseThrow();
            double meanLog =
                    results.stream().mapToDouble(ratio).map(Math::log).average().orElseThrow();
            return new Ratios(Math.exp(meanLog), ratio.applyAsDouble(worst), worst.shape());
        }

        String meanText() {
            return String.format(Locale.ROOT, "%.2f", mean);
        }

        String worstText() {
            return String.format(Locale.ROOT, "%.2f (%s)", worst, worstShape.label());
        }
    }

    /** One for each format among the results. */
    static List<Summary> of(List<Result> results) {
        return results.stream()
                .map(Result::encoding)
                .distinct()
                .sorted()
                .map(encoding -> of(
                        encoding,
                        results.stream()
                                .filter(result -> result.encoding() == encoding)
                                .toList()))
                .toList();
    }

    private static Summary of(Encoding encoding, List<Result> results) {
        return new Summary(encoding, Ratios.of(results, Result::parse), Ratios.of(results, Result::serialize));
    }

    static void print(List<Summary> summaries) {
        Table.start(
                "Times Spark's speed, over all records", "Format", "Parse, mean", "Worst", "Serialize, mean", "Worst");
        for (Summary summary : summaries) {
            Table.row(
                    summary.encoding.label(),
                    summary.parse.meanText(),
                    summary.parse.worstText(),
                    summary.serialize.meanText(),
                    summary.serialize.worstText());
        }
    }
}
