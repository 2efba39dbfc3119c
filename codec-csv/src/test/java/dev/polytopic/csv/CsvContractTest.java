package dev.polytopic.csv;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.contract.Generators;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

class CsvContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Csv.format(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything();
    }

    @Override
    protected Arbitrary<Type> types() {
        Arbitrary<Type> records = Generators.types(
                        capabilities().topLevel(Kind.STRUCT).maxNesting(1))
                .filter(type -> !((Type.Struct) type).fields().isEmpty());
        return Arbitraries.oneOf(records, records.<Type>map(record -> new Type.ArrayOf(record, false)));
    }
}
