package dev.polytopic.csv;

import dev.polytopic.format.Format;
import dev.polytopic.type.Type;
import java.util.Map;

/** The contract again, far from the defaults. */
class CsvDialectContractTest extends CsvContractTest {
    @Override
    protected Format formatFor(Type type) {
        return super.formatFor(type)
                .withOptions(Map.of(
                        "header", "true",
                        "sep", "||",
                        "quote", "'",
                        "escape", "\\",
                        "comment", "-",
                        "nullValue", "0",
                        "escapeFormulas", "true"));
    }
}
