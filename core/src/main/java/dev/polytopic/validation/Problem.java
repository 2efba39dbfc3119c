package dev.polytopic.validation;

import java.io.Serializable;

/**
 * One thing that is wrong with a model, a format or a call.
 *
 * @param where what it concerns, such as {@code orders value}; empty for the whole model
 * @param message what is wrong and, where known, what to do
 */
public record Problem(String where, String message) implements Serializable {
    @Override
    public String toString() {
        return where.isEmpty() ? message : where + ": " + message;
    }
}
