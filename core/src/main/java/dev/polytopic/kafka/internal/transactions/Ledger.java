package dev.polytopic.kafka.internal.transactions;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.RangeReader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what exactly-once writes have committed, so that a rerun knows what to skip. It is a Kafka topic, because
 * only then can an entry be committed in the same transaction as the messages that it describes.
 *
 * <p>The topic is compacted, and an entry's key is the transactional id that wrote it. So a writer keeps one entry for
 * its driver and one for each task, however many versions it writes.
 */
public final class Ledger {
    /** The topic's name. Only its first partition is used. */
    public static final String TOPIC = "polytopic.transactions";

    private static final TopicPartition PARTITION = new TopicPartition(TOPIC, 0);
    private static final int FORMAT = 1;
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES);

    /** Long enough for a broker's restart. */
    private static final Duration OUTAGE = Duration.ofMinutes(3);

    private Ledger() {}

    /** A test of whether a {@code txnAppId} was ever used. Also creates the ledger, and checks the ACLs on it. */
    public static Predicate<String> usedAppIds(KafkaConnection kafka) {
        Cluster.ask(kafka, cluster -> Prerequisites.check(cluster, List.of()));
        Set<String> ids = new HashSet<>();
        try (RangeReader all = RangeReader.ofAll(kafka, OUTAGE)) {
            all.read(PARTITION, 0, all.endOf(PARTITION), record -> ids.add(idOf(record)));
        }
        return appId -> ids.contains(WriteName.driverIdOf(appId));
    }

    static ProducerRecord<byte[], byte[]> record(String id, Record entry) {
        ObjectNode json = JSON.createObjectNode().put("format", FORMAT);
        json.setAll(JSON.<ObjectNode>valueToTree(entry));
        return new ProducerRecord<>(
                TOPIC,
                PARTITION.partition(),
                id.getBytes(UTF_8),
                json.toString().getBytes(UTF_8));
    }

    /**
     * Brings the known entries of some transactional ids up to date.
     *
     * <p>A {@code read_committed} consumer blocks at any open transaction, even an unrelated write's. So this first
     * scans with {@code read_uncommitted} for the last new entry of these ids, and reads committed entries only up to
     * there.
     */
    static Entries read(KafkaConnection kafka, Entries known, Predicate<String> ids) {
        Predicate<ConsumerRecord<byte[], byte[]>> isNew =
                record -> ids.test(idOf(record)) && record.offset() > known.offsetOf(idOf(record));
        Map<String, Entry> entries = new HashMap<>(known.byId());
        try (RangeReader all = RangeReader.ofAll(kafka, OUTAGE)) {
            long end = all.endOf(PARTITION);
            AtomicLong until = new AtomicLong();
            all.read(
                    PARTITION,
                    known.end(),
                    end,
                    record -> until.set(isNew.test(record) ? record.offset() + 1 : until.get()));
            if (until.get() > 0) {
                try (RangeReader committed = RangeReader.ofCommitted(kafka, OUTAGE)) {
                    endTransactionsBefore(until.get(), kafka, all, committed);
                    committed.read(PARTITION, known.end(), until.get(), record -> {
                        if (isNew.test(record)) {
                            entries.put(idOf(record), new Entry(record.offset(), record.value()));
                        }
                    });
                }
            }
            return new Entries(entries, end);
        }
    }

    /**
     * Waits for open transactions before an offset, and fences ours if they stay open. We send the entry just before
     * the commit, so such a transaction's process has most likely died, and its next run would fence it too. Another
     * application's transaction is never aborted: the write fails instead.
     */
    private static void endTransactionsBefore(
            long until, KafkaConnection kafka, RangeReader all, RangeReader committed) {
        Duration patience = Transactions.patience(kafka);
        for (long open = committed.awaitEnd(PARTITION, until, patience); open < until; ) {
            List<String> ids = new ArrayList<>();
            all.read(PARTITION, open, open + 1, record -> ids.add(idOf(record)));
            ids.removeIf(id -> !id.startsWith(WriteName.PREFIX));
            ids.forEach(id -> Transactions.fence(kafka, id));
            long next = ids.isEmpty() ? committed.endOf(PARTITION) : committed.awaitEnd(PARTITION, open + 1, patience);
            if (next == open) {
                throw new DeliveryException("cannot read what was written before, since "
                        + Transactions.openAt(PARTITION, open) + ". Run the write again when that has ended");
            }
            open = next;
        }
    }

    private static String idOf(ConsumerRecord<byte[], byte[]> record) {
        return record.key() == null ? "" : new String(record.key(), UTF_8);
    }

    /** One record of the ledger. The text is null if the record is a tombstone. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    record Entry(long offset, byte @Nullable [] text) {}

    /**
     * The latest committed entry of each transactional id that was asked for.
     *
     * @param end the offset up to which the ledger was read
     */
    record Entries(Map<String, Entry> byId, long end) {
        /** No entries yet, so that the next read starts at this offset. */
        static Entries from(long offset) {
            return new Entries(Map.of(), offset);
        }

        /** Adds an entry that the caller has just committed, to save reading it back. */
        Entries with(String id, Entry entry) {
            Map<String, Entry> all = new HashMap<>(byId);
            all.put(id, entry);
            return new Entries(all, end);
        }

        /** The offset of an id's entry, or -1. */
        long offsetOf(String id) {
            Entry entry = byId.get(id);
            return entry == null ? -1 : entry.offset();
        }

        /** Among the matching ids, the one with the newest entry. */
        Optional<String> lastOf(Predicate<String> ids) {
            return byId.keySet().stream().filter(ids).max(Comparator.comparingLong(this::offsetOf));
        }

        WriterState stateOf(String driverId) {
            return parse(driverId, WriterState.class).orElse(WriterState.NEW);
        }

        Optional<TaskEntry> taskEntryOf(String taskId) {
            return parse(taskId, TaskEntry.class);
        }

        private <T extends Record> Optional<T> parse(String id, Class<T> type) {
            Entry found = byId.get(id);
            if (found == null || found.text() == null) {
                return Optional.empty();
            }
            String entry = "the entry " + id + " of the topic " + TOPIC;
            try {
                JsonNode json = JSON.readTree(found.text());
                if (json.path("format").asInt() > FORMAT) {
                    throw new DeliveryException(entry + " has format " + json.get("format")
                            + ", which is newer than this release's; upgrade Polytopic");
                }
                if (json instanceof ObjectNode fields && json.path("format").asInt() == FORMAT) {
                    return Optional.of(JSON.treeToValue(fields.<ObjectNode>without("format"), type));
                }
                throw new IOException("it has no format");
            } catch (IOException e) {
                throw new DeliveryException(
                        entry + " is damaged, so nobody can tell what was written. " + DeliveryException.SENDS_ALL, e);
            }
        }
    }
}
