package dev.polytopic.json;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.nio.file.Path;
import java.util.Optional;

class JsonContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Json.format(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything();
    }

    @Override
    protected Optional<Path> documentation() {
        return Optional.of(Path.of("../docs/codecs/json.md"));
    }
}
