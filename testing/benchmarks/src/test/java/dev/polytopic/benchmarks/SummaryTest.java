package dev.polytopic.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.benchmarks.FormatSuite.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

class SummaryTest {
    private final List<Summary> summaries = Summary.of(List.of(
            new Result(Shape.ORDER, Encoding.CSV, new Sample(5), new Sample(5)),
            new Result(Shape.ORDER, Encoding.AVRO, new Sample(8), new Sample(1)),
            new Result(Shape.TEXT, Encoding.AVRO, new Sample(1, 2, 3), new Sample(9))));

    @Test
    void aFormatHasTheGeometricMeanOfItsShapesAndTheWorstOfThem() {
        assertThat(summaries).extracting(Summary::encoding).containsExactly(Encoding.AVRO, Encoding.CSV);
        Summary avro = summaries.get(0);
        assertThat(avro.parse().meanText()).isEqualTo("4.00");
        assertThat(avro.parse().worstText()).isEqualTo("2.00 (text)");
        assertThat(avro.serialize().meanText()).isEqualTo("3.00");
        assertThat(avro.serialize().worstText()).isEqualTo("1.00 (order)");
    }

    @Test
    void theChartNamesBoth() {
        assertThat(Chart.of(summaries)).contains(">4.0×, at worst 2.0× (text)<", ">3.0×, at worst 1.0× (order)<");
    }
}
