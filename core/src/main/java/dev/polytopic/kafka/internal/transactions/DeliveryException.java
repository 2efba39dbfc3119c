package dev.polytopic.kafka.internal.transactions;

/**
 * An exactly-once write cannot go on without losing or duplicating rows. The message says what to do. It extends
 * {@link IllegalArgumentException} because PySpark prints only the message of those, with no Java stack trace.
 */
final class DeliveryException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** Added to errors, because changing the {@code txnAppId} is the first thing that people try. */
    static final String SENDS_ALL = "A new txnAppId would send every row, also those that are in Kafka already";

    DeliveryException(String message) {
        super(message);
    }

    DeliveryException(String message, Throwable cause) {
        super(message, cause);
    }

    static DeliveryException partlyWritten(WriteName name, Exception unreadable, String advice) {
        return new DeliveryException(
                name + " is partly written, and its messages cannot be read back: " + unreadable.getMessage() + ". "
                        + advice + ". Keep its txnAppId and txnVersion, or those messages are sent twice",
                unreadable);
    }

    static DeliveryException otherRows(WriteName name, String how) {
        return new DeliveryException(
                "the rows of " + name + " differ from those that were written under that name: " + how
                        + ". An exactly-once write must get the same rows when it is run again, so store its input first if that has random"
                        + " values, the time of day or a changing source, and give each write a txnAppId or txnVersion of its own. "
                        + SENDS_ALL);
    }

    static DeliveryException otherRows(WriteName name, Digest before, Digest now) {
        return otherRows(
                name,
                before.messages() == now.messages()
                        ? "they are as many, with other values"
                        : now.messages() + " now, " + before.messages() + " then");
    }
}
