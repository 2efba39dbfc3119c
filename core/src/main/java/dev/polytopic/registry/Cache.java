package dev.polytopic.registry;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the most recently used values. Thread-safe: threads that want one key share one computation and its outcome,
 * and do not hold up those that want another. A failure is not kept.
 */
final class Cache<K, V> {
    private final int capacity;
    private final Map<K, CompletableFuture<V>> entries = new LinkedHashMap<>(16, 0.75f, true);

    Cache(int capacity) {
        this.capacity = capacity;
    }

    V get(K key, Supplier<V> computation) {
        while (true) {
            CompletableFuture<V> mine = new CompletableFuture<>();
            CompletableFuture<V> shared = claim(key, mine);
            if (shared == null) {
                return compute(key, computation, mine);
            }
            try {
                return shared.get();
            } catch (ExecutionException e) {
                // An outage is shared, so that tasks do not wait it out in turn. Any other failure may be the other
                // thread's own, such as its interruption.
                if (e.getCause() instanceof RegistryException outage && outage.isOutage()) {
                    throw new RegistryException(String.valueOf(outage.getMessage()), outage);
                }
            } catch (InterruptedException e) {
                throw Waiting.interrupted(e);
            }
        }
    }

    /** Forgets a key, unless it has another value by now. */
    synchronized void forget(K key, V value) {
        CompletableFuture<V> entry = entries.get(key);
        if (entry != null && entry.isDone() && value.equals(entry.join())) {
            entries.remove(key);
        }
    }

    private synchronized @Nullable CompletableFuture<V> claim(K key, CompletableFuture<V> mine) {
        CompletableFuture<V> shared = entries.putIfAbsent(key, mine);
        if (entries.size() > capacity) {
            entries.remove(entries.keySet().iterator().next());
        }
        return shared;
    }

    private V compute(K key, Supplier<V> computation, CompletableFuture<V> result) {
        try {
            V value = computation.get();
            result.complete(value);
            return value;
        } catch (RuntimeException | Error e) {
            synchronized (this) {
                entries.remove(key, result);
            }
            result.completeExceptionally(e);
            throw e;
        }
    }
}
