package dev.polytopic.protobuf.internal.read;

import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;

/** Reads one value, whose tag has been read. It is one node of one parser's tree, so it may keep state. */
abstract class PartReader implements Grammar.Reader<ProtobufInput> {

    /** Writes what an absent value stands for. Moves no cursor. */
    abstract void writeDefault(ProtobufInput in, ValueWriter out, int position);
}
