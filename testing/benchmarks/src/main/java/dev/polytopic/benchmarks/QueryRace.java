package dev.polytopic.benchmarks;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.UnionRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Races queries over the same materialized messages. Each is planned once, and one task goes over the messages as often
 * as fills the time of a round. So a job's fixed cost is the same small share of each side's time, however fast that is.
 */
final class QueryRace {
    private static final Duration ROUND = Duration.ofMillis(200);
    private static final int MAX_TRIALS = 10;

    /** A query counts as compiled once a trial takes more than this share of the one before, for each pass. */
    private static final double SETTLED = 0.85;

    private QueryRace() {}

    private record Job(JavaRDD<InternalRow> rows, int passes) implements Runnable {
        @Override
        public void run() {
            // The plan is fixed, so counting its rows computes all of their columns.
            new UnionRDD<>(
                            rows.context(),
                            CollectionConverters.asScala(Collections.nCopies(passes, rows.rdd()))
                                    .toSeq(),
                            rows.classTag())
                    .toJavaRDD()
                    .coalesce(1)
                    .count();
        }
    }

    /** The nanoseconds that each query took for each of so many messages, in each round. */
    static List<Sample> run(Race race, int messages, List<Dataset<Row>> queries) {
        Job[] jobs = queries.stream().map(QueryRace::warmedUp).toArray(Job[]::new);
        List<Sample> times = race.run(messages, jobs);
        return IntStream.range(0, jobs.length)
                .mapToObj(job -> times.get(job).per(jobs[job].passes()))
                .toList();
    }

    /** Runs a query until it no longer gets faster, and gives the job that then fills a round. */
    private static Job warmedUp(Dataset<Row> query) {
        Job job = new Job(query.queryExecution().toRdd().toJavaRDD(), 1);
        double before = Double.MAX_VALUE;
        for (int trial = 0; trial < MAX_TRIALS; trial++) {
            double pass = (double) Race.time(job) / job.passes();
            job = new Job(job.rows(), (int) Math.ceil(ROUND.toNanos() / pass));
            if (trial > 1 && pass > SETTLED * before) {
                break;
            }
            before = pass;
        }
        return job;
    }
}
