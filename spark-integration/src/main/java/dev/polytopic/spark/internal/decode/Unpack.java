package dev.polytopic.spark.internal.decode;

import static org.apache.spark.sql.functions.col;

import dev.polytopic.codec.Side;
import dev.polytopic.spark.internal.catalyst.Call;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.catalyst.Prunable;
import dev.polytopic.spark.internal.change.Parts;
import dev.polytopic.spark.internal.row.RowUnpacker;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NullType;

/**
 * Unpacks the key or the value of a row from {@link RecordDecoder}.
 *
 * @param topicIndex the topic's index in the model, or {@link #ANY_TOPIC}
 * @param side which of the two
 * @param resultType the type after pruning
 * @param isPacked false for a key that stays bytes
 */
public record Unpack(int topicIndex, Side side, DataType resultType, boolean isPacked) implements Prunable.Unpacker {
    /** For a column that is never pruned. */
    static final int ANY_TOPIC = -1;

    /** The key or value column of the topic with this index in the model. */
    public static Column column(TopicFormats formats, int topicIndex, Side side) {
        return Call.bound(
                "unpack",
                col(side == Side.KEY ? RecordDecoder.KEY : RecordDecoder.VALUE),
                of(formats, topicIndex, side));
    }

    /** The array of {@link Parts} in the value of a topic that a view splits. */
    public static Column parts() {
        return Call.bound("unpack", col(RecordDecoder.VALUE), new Unpack(ANY_TOPIC, Side.VALUE, Parts.TYPE, true))
                .getField("parts");
    }

    private static Unpack of(TopicFormats formats, int topicIndex, Side side) {
        return side == Side.KEY
                ? new Unpack(topicIndex, side, formats.keyType(), formats.key() != null)
                : new Unpack(topicIndex, side, formats.valueType(), true);
    }

    @Override
    public Demand onInput(Demand demand) {
        if (topicIndex == ANY_TOPIC) {
            return Demand.WHOLE;
        }
        return demand.isNone() ? demand : demand.within(Integer.toString(topicIndex));
    }

    @Override
    public Evaluator after(Evaluator packer) {
        return topicIndex == ANY_TOPIC ? this : of(((RecordDecoder) packer).formatsAt(topicIndex), topicIndex, side);
    }

    @Override
    public Task newTask() {
        if (resultType instanceof NullType) {
            return packed -> null;
        }
        RowUnpacker unpacker = new RowUnpacker(resultType);
        return isPacked ? packed -> unpacker.unpack((byte[]) packed) : bytes -> bytes;
    }
}
