package dev.polytopic.avro;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.contract.Feature;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;

class AvroContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Avro.format(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything().mapKeys(Type.Kind.STRING).without(Feature.ODD_FIELD_NAMES);
    }
}
