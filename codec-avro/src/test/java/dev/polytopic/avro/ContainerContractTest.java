package dev.polytopic.avro;

import dev.polytopic.format.Format;
import dev.polytopic.type.Type;

/** The contract again, with the derived schema given as Avro JSON and carried in each message. */
class ContainerContractTest extends AvroContractTest {
    @Override
    protected Format formatFor(Type type) {
        return Avro.format(Avro.schemaOf(type)).withOption("framing", "container");
    }

    @Override
    protected int tries() {
        return 20;
    }
}
