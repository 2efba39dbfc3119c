package dev.polytopic.input;

import java.io.Serializable;

/**
 * The caller's names for the settings that errors advise, since this module knows no flags.
 *
 * @param optionPrefix what stands before the name of one of the {@link InputOptions}
 * @param format the setting that gives all files one format
 * @param topic the setting that sends every row to one topic
 * @param stream the setting that watches a folder
 */
public record Wording(String optionPrefix, String format, String topic, String stream) implements Serializable {
    /** An option, perhaps with its value, as users give it. */
    String option(String name) {
        return optionPrefix + name;
    }
}
