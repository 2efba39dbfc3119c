package dev.polytopic.spark.internal.sink;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.format.Format;

/** A JSON format that rounds nothing and keeps nulls. It refers to no Spark class, so that it loads without Spark. */
public final class ExactJson {
    /** No limits: the source format has already enforced its own, and the JSON may be larger than the message was. */
    public static final Format FORMAT = Format.of("json")
            .withOption(CodecContext.MAX_MESSAGE_BYTES.name(), String.valueOf(Integer.MAX_VALUE))
            .withOption(CodecContext.MAX_DEPTH.name(), "1000")
            .withOption("ignoreNullFields", "false")
            .withOption("unknownFields", "fail");

    private ExactJson() {}
}
