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
 * The compacted topic in which every exactly-once write notes what it has committed. An entry's key is the transactional
 * id that wrote it, so a writer has one for its driver and one for each task, however many versions go by.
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

    /** Tells the {@code txnAppId}s under which a batch was ever begun. It creates the ledger, and checks the rights on it. */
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
     * Brings the entries of some ids up to date.
     *
     * <p>A reader of committed messages stops at anybody's open transaction. So this first looks at all entries, and reads
     * the committed ones only if, and as far as, these ids have new ones.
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
     * An entry is the last thing that a transaction sends, so one that stays open has lost its process. It is fenced, as the
     * next run of its write would do. The transaction of a producer that is not Polytopic's is not ours to end.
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

    /** An entry, whose text is null where somebody has deleted it. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    record Entry(long offset, byte @Nullable [] text) {}

    /**
     * The last committed entry of each of some ids.
     *
     * @param end the offset up to which the ledger was read for them
     */
    record Entries(Map<String, Entry> byId, long end) {
        /** No entries, for a read that passes over all before an offset. */
        static Entries from(long offset) {
            return new Entries(Map.of(), offset);
        }

        /** These entries and one that the caller has just committed, which then need not be read. */
        Entries with(String id, Entry entry) {
            Map<String, Entry> all = new HashMap<>(byId);
            all.put(id, entry);
            return new Entries(all, end);
        }

        /** Where an id's entry is, or -1. */
        long offsetOf(String id) {
            Entry entry = byId.get(id);
            return entry == null ? -1 : entry.offset();
        }

        /** Which of some ids wrote last. */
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
