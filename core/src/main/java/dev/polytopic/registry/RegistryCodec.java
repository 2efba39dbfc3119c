package dev.polytopic.registry;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.WrittenSchemas;
import dev.polytopic.registry.internal.FramingOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A codec whose schemas a registry can hold. It offers its {@link SchemaLanguage}, and gets every {@link Framing} on the
 * class path, with their options.
 */
public abstract class RegistryCodec implements Codec {
    private static final Option<?> FRAMING = Option.choice(
                    FramingOptions.FRAMING, Unframed.class, "Whether messages carry a schema registry's id.")
            .withDefault(FramingOptions.NONE);

    private static final Option<String> FRAMING_AS_TEXT =
            Option.text(FramingOptions.FRAMING, "Any framing's name.").withDefault(FramingOptions.NONE);

    private volatile @Nullable Framings framings;

    private enum Unframed {
        NONE
    }

    /** For subclasses. */
    protected RegistryCodec() {}

    /**
     * The codec's own options. If it has framings of its own, one of them is a {@linkplain Option#choice choice} named
     * {@code framing} that has {@code none}. Read that only where {@link #isFramed} is false.
     */
    protected List<Option<?>> ownOptions() {
        return List.of();
    }

    /** The codec's language, under a {@link Framing}. Report options that make no sense there. */
    protected abstract SchemaLanguage<?> language(CodecContext context);

    /** As {@link Codec#bind}, under {@code framing: none} or a framing of the codec's own. */
    protected abstract BoundCodec bindAlone(CodecContext context);

    @Override
    public final List<Option<?>> options() {
        Option<?> own = ownFraming();
        List<Option<?>> options = new ArrayList<>(ownOptions());
        if (!options.contains(own)) {
            options.add(own);
        }
        options.set(options.indexOf(own), framings().widened(own));
        options.addAll(addedOptions());
        return List.copyOf(options);
    }

    @Override
    public final BoundCodec bind(CodecContext context) {
        Optional<Framing> chosen = chosen(context);
        framings().checkUsed(addedOptions(), chosen, context);
        return chosen.map(framing -> binder(framing, context).bind()).orElseGet(() -> bindAlone(context));
    }

    @Override
    public final Optional<WrittenSchemas> writtenSchemas(CodecContext context) {
        Optional<Framing> chosen = chosen(context);
        framings().checkUsed(addedOptions(), chosen, context);
        return chosen.isPresent() ? binder(chosen.get(), context).writtenSchemas() : writtenSchemasAlone(context);
    }

    /** As {@link Codec#writtenSchemas}, under {@code framing: none} or a framing of the codec's own. */
    protected Optional<WrittenSchemas> writtenSchemasAlone(CodecContext context) {
        return Optional.empty();
    }

    /** Whether the format asks for a {@link Framing}. */
    protected final boolean isFramed(CodecContext context) {
        return chosen(context).isPresent();
    }

    /**
     * For {@link #recognize}: the full name of the message that most of the samples' frames pick from the subject's latest
     * schema. Empty if there is nothing to choose.
     */
    protected final Optional<String> commonestMessage(CodecContext context, List<byte[]> samples) {
        return chosen(context).flatMap(framing -> binder(framing, context).commonestMessage(samples));
    }

    private FramedBinder<?> binder(Framing framing, CodecContext context) {
        // The mock replaces any registry, so a test needs no vendor's jar.
        Optional<SchemaRegistry> registry =
                context.registry().flatMap(MockRegistry::at).isPresent()
                        ? framing.registry().map(name -> new ConfluentRegistry())
                        : framings().registryOf(framing);
        return new FramedBinder<>(context, language(context), this::language, framing, registry);
    }

    /** A codec's own framing or option keeps its meaning when a plug-in brings one of the same name. */
    private Optional<Framing> chosen(CodecContext context) {
        String name = context.option(FRAMING_AS_TEXT);
        return Framings.takes(ownFraming(), name)
                ? Optional.empty()
                : framings().named(name);
    }

    private List<Option<?>> addedOptions() {
        return framings().options().stream()
                .filter(option -> ownOption(option.name()).isEmpty())
                .toList();
    }

    private Option<?> ownFraming() {
        return ownOption(FramingOptions.FRAMING).orElse(FRAMING);
    }

    private Optional<Option<?>> ownOption(String name) {
        return ownOptions().stream()
                .filter(option -> option.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** Found on first use, since all codecs are made whenever one is looked for. */
    private Framings framings() {
        Framings found = framings;
        if (found == null) {
            found = new Framings();
            framings = found;
        }
        return found;
    }
}
