package dev.polytopic.cli;

import dev.polytopic.format.Format;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The options that name a codec and its settings. */
final class CodecOptions {
    @Option(names = "--codec", paramLabel = "NAME", required = true, description = "The codec; see `polytopic codecs`.")
    private String codec = "";

    @Option(names = "--option", paramLabel = "KEY=VALUE", description = "A codec option. May be repeated.")
    private Map<String, String> options = new LinkedHashMap<>();

    Format format() {
        return Format.of(codec).withOptions(options);
    }
}
