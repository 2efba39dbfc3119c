package dev.polytopic.registry;

/**
 * Says that the registry is out of reach, refuses the login, or holds something that reading must stop for. No message
 * is at fault, so no mode tolerates it: the task fails and no offset moves. It never holds a credential.
 */
public final class RegistryException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RegistryException(String message) {
        super(message);
    }

    RegistryException(String message, Throwable cause) {
        super(message, cause);
    }
}
