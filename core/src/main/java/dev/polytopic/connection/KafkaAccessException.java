package dev.polytopic.connection;

/** Says that Kafka cannot be reached, or refuses the client, and what to do about it. The message holds no secret. */
public final class KafkaAccessException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** A failure, with the Kafka client's own as its cause. */
    public KafkaAccessException(String message, Throwable cause) {
        super(message, cause);
    }
}
