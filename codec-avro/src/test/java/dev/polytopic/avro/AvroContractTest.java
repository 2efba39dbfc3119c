package dev.polytopic.avro;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.contract.Feature;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.nio.file.Path;
import java.util.Optional;

class AvroContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Avro.format(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything().mapKeys(Type.Kind.STRING).without(Feature.ODD_FIELD_NAMES);
    }

    @Override
    protected Optional<Path> documentation() {
        return Optional.of(Path.of("../docs/codecs/avro.md"));
    }
}
