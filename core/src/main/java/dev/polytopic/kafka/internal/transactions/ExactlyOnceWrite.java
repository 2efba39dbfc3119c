package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.FirstFailure;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/**
 * The driver's part in one run of an exactly-once write. It takes the write's version through these states, of which
 * docs/architecture.md has the diagram:
 *
 * <ol>
 *   <li>New: the ledger does not have it.
 *   <li>Open: its tasks may commit, each its messages together with a {@link TaskEntry}.
 *   <li>Settled: a run has failed and its tasks are fenced, so their markers tell all that was sent.
 *   <li>Finished: every row is in Kafka, and a later run only compares its rows.
 * </ol>
 *
 * <p>To fence a producer is to start another with its transactional id. Kafka then ends the first one's transaction and
 * refuses its next. A run begins by fencing the writer's last driver, so only one driver can change the state.
 */
public final class ExactlyOnceWrite {
    private static final System.Logger LOG = System.getLogger(ExactlyOnceWrite.class.getName());
    private static final int MAX_REMEMBERED = 1000;

    /** What each writer of this JVM last knew, so that a micro-batch need not read the ledger from its start. */
    private static final Map<List<?>, Ledger.Entries> REMEMBERED = new ConcurrentHashMap<>();

    private final KafkaConnection kafka;
    private final List<?> rememberedAs;
    private WriteName name;
    private KafkaProducer<byte[], byte[]> producer;
    private Ledger.Entries drivers;
    private WriterState state = WriterState.NEW;
    private boolean wasFinished;

    /** What earlier runs have sent: messages for any task to leave out, and whole tasks that have nothing left to send. */
    private FoundMessages found = FoundMessages.NONE;

    private final Map<Integer, Digest> committedTasks = new HashMap<>();

    private ExactlyOnceWrite(KafkaConnection kafka, String ledgerId, WriteName name) {
        this.kafka = kafka;
        this.name = name;
        rememberedAs = List.of(kafka.bootstrapServers(), ledgerId, name.writer(), Objects.toString(name.appId(), ""));
        drivers = REMEMBERED.getOrDefault(rememberedAs, Ledger.Entries.from(0));
        producer = takeOver(kafka, name);
    }

    /**
     * Opens the version, unless it is finished. The result must be committed or aborted.
     *
     * @param ledgerId the ledger's topic id
     * @param choosesPartitions whether rows name their partitions, which a message that is read back does not tell
     */
    public static ExactlyOnceWrite begin(
            KafkaConnection kafka, String ledgerId, WriteName name, int tasks, boolean choosesPartitions) {
        // Two threads that began one version at once, each under its own writer, would not see each other.
        synchronized (
                WriteName.driverIdOf(Objects.toString(name.appId(), name.writer()))
                        .intern()) {
            ExactlyOnceWrite write = new ExactlyOnceWrite(kafka, ledgerId, name);
            try {
                write.readState();
                if (!write.wasFinished) {
                    write.open(tasks, choosesPartitions);
                }
                return write;
            } catch (RuntimeException e) {
                Transactions.close(write.producer);
                throw e;
            }
        }
    }

    public TaskOrders orders() {
        long afterOwnEntry = drivers.offsetOf(name.driverId()) + 1;
        return new TaskOrders(
                kafka, name, wasFinished ? "" : state.partitioningId(), afterOwnEntry, committedTasks, found);
    }

    /** Ends the run, given what each task's sender has told. Says false if an earlier run had finished the version. */
    public boolean commit(List<? extends Serializable> ofTasks) {
        List<TransactionalSender.Receipt> receipts =
                ofTasks.stream().map(TransactionalSender.Receipt.class::cast).toList();
        Digest digest =
                receipts.stream().map(TransactionalSender.Receipt::digest).reduce(Digest.NONE, Digest::plus);
        if (wasFinished) {
            compareWithFinished(digest);
        } else {
            finish(digest, found.missingCopies(name, receipts));
        }
        Transactions.close(producer);
        return !wasFinished;
    }

    /** Settles a run that has failed, so that the transactions of lost executors hold up no reader. */
    public void abort() {
        try {
            if (!wasFinished && state.isOpen()) {
                // It fails if another driver has taken over, whose tasks must be left alone.
                fenceTasks();
            }
        } catch (KafkaException | KafkaAccessException | IllegalStateException e) {
            LOG.log(
                    System.Logger.Level.INFO,
                    "The transactions of " + name + " are left to the next run, or to their time-out: " + e);
        } finally {
            Transactions.close(producer);
        }
    }

    /** Kafka answers a commit before readers can see it. A write that has returned should be there to read. */
    public void awaitVisible(Cluster cluster, int tasks) {
        cluster.awaitTransactions(Stream.concat(Stream.of(name.driverId()), taskIds(tasks).stream())
                .toList());
    }

    /** Finds the writer that has this version, and refuses a version that comes too late. */
    private void readState() {
        WriteName asked = name;
        drivers = Ledger.read(kafka, drivers, asked::mayBeBegunBy);
        name = asked.resolveAgainst(drivers);
        if (!name.writer().equals(asked.writer())) {
            Transactions.close(producer);
            producer = takeOver(kafka, name);
            // Until it was fenced, that writer's driver could still change its entry.
            drivers = Ledger.read(kafka, drivers, asked::mayBeBegunBy);
        }
        state = drivers.stateOf(name.driverId());
        wasFinished = state.hasFinished(name.version());
        if (wasFinished && name.isInStream() && state.digestOf(name.version()).isEmpty()) {
            // A stream only repeats its last batch. This may be another checkpoint's, whose rows must not be skipped.
            throw new DeliveryException("cannot write " + name + " again after " + state.version()
                    + ", since its rows can no longer be compared. Either the checkpoint is older than what was"
                    + " written, or it is new and needs a new txnAppId");
        }
        if (!wasFinished && name.version() < state.lastFinished()) {
            throw new DeliveryException("cannot write " + name + " after " + state.version()
                    + ": a txnVersion must grow, and this one is not known to be written. "
                    + DeliveryException.SENDS_ALL);
        }
    }

    /** From new or settled to open. A version that a crashed driver has left open is settled first. */
    private void open(int tasks, boolean choosesPartitions) {
        Map<Integer, Written> byTask = Map.of();
        Written sent = Written.NOTHING;
        if (state.isOpen()) {
            fenceTasks();
            byTask = readTaskEntries();
            sent = byTask.values().stream().reduce(state.written(), Written::plus);
        }
        if (sent.digest().messages() > 0 && state.version() != name.version()) {
            throw new DeliveryException("cannot write " + name + ", since " + state.version()
                    + " is only partly written; run that again first");
        }
        try {
            found = FoundMessages.readBack(kafka, sent, choosesPartitions);
        } catch (FoundMessages.Unreadable why) {
            resumeSameTasks(tasks, byTask, choosesPartitions, why);
            return;
        }
        store(state.openedAs(name.version(), tasks, sent), () -> {});
    }

    /**
     * From settled to open, where the sent messages cannot be read back. The tasks must then have the same rows as in the
     * failed run, so that those which committed can be skipped whole.
     */
    private void resumeSameTasks(int tasks, Map<Integer, Written> byTask, boolean choosesPartitions, Exception why) {
        try {
            // The failed run had itself left out what still earlier runs had sent.
            found = FoundMessages.readBack(kafka, state.written(), choosesPartitions);
        } catch (FoundMessages.Unreadable earlier) {
            throw DeliveryException.partlyWritten(name, earlier, "Run it again if that can be mended");
        }
        if (tasks != state.tasks()) {
            throw DeliveryException.partlyWritten(
                    name, why, "Run it once more in " + state.tasks() + " tasks, as before, and not in " + tasks);
        }
        byTask.forEach((task, written) -> committedTasks.put(task, written.digest()));
    }

    /**
     * From open to settled, in two steps whose order matters. A task looks into the ledger before it sends, and stops if the
     * driver has a newer entry than the one it was told of. So storing the entry again stops the tasks that have not looked
     * yet, and fencing then stops those that have.
     */
    private void fenceTasks() {
        store(state, () -> {});
        taskIds(state.tasks()).forEach(id -> Transactions.fence(kafka, id));
    }

    /** What each task of the settled run has committed. A marker of another layout is left from an earlier run. */
    private Map<Integer, Written> readTaskEntries() {
        Ledger.Entries entries =
                Ledger.read(kafka, Ledger.Entries.from(0), Set.copyOf(taskIds(state.tasks()))::contains);
        Map<Integer, Written> byTask = new HashMap<>();
        IntStream.range(0, state.tasks())
                .forEach(task -> entries.taskEntryOf(name.taskId(task))
                        .filter(entry -> entry.partitioningId().equals(state.partitioningId()))
                        .ifPresent(entry -> byTask.put(task, entry.written())));
        return byTask;
    }

    /**
     * From open to finished.
     *
     * @param missing by its hash, how many more copies of a found message the rows have than Kafka has
     */
    private void finish(Digest ofTasks, Map<Long, Long> missing) {
        Digest all = missing.entrySet().stream()
                .map(copy -> new Digest(copy.getValue(), copy.getKey() * copy.getValue()))
                .reduce(ofTasks.plus(state.written().digest()), Digest::plus);
        store(state.finishedWith(all), () -> sendCopies(missing));
        if (REMEMBERED.size() >= MAX_REMEMBERED) {
            REMEMBERED.clear();
        }
        REMEMBERED.put(rememberedAs, drivers);
    }

    private void compareWithFinished(Digest now) {
        Digest before = state.digestOf(name.version()).orElse(null);
        if (before != null && !before.equals(now)) {
            throw DeliveryException.otherRows(name, before, now);
        }
        LOG.log(
                System.Logger.Level.WARNING,
                "An earlier run has written " + name + ", so nothing is sent"
                        + (before == null ? ". It is too long ago to compare the rows" : ""));
    }

    /** Commits the driver's entry, together with what a step sends. */
    private void store(WriterState next, Runnable alongside) {
        ProducerRecord<byte[], byte[]> entry = Ledger.record(name.driverId(), next);
        AtomicLong offset = new AtomicLong();
        producer.beginTransaction();
        alongside.run();
        new FirstFailure(metadata -> offset.set(metadata.offset())).watch(producer, entry);
        producer.commitTransaction();
        state = next;
        drivers = drivers.with(name.driverId(), new Ledger.Entry(offset.get(), entry.value()));
    }

    /** No task can know how many of its equal rows another has, so all leave them out and the driver sends the rest. */
    private void sendCopies(Map<Long, Long> missing) {
        if (missing.isEmpty()) {
            return;
        }
        FirstFailure failure = new FirstFailure(metadata -> {});
        FoundMessages.readAll(kafka, state.written(), (message, hash) -> {
            for (long copies = Objects.requireNonNullElse(missing.remove(hash), 0L); copies > 0; copies--) {
                failure.watch(
                        producer,
                        new ProducerRecord<>(
                                message.topic(),
                                message.partition(),
                                message.key(),
                                message.value(),
                                message.headers()));
            }
        });
        if (!missing.isEmpty()) {
            throw new DeliveryException(
                    "messages of " + name + " have left their topic while it ran. " + DeliveryException.SENDS_ALL);
        }
    }

    private List<String> taskIds(int tasks) {
        return IntStream.range(0, tasks).mapToObj(name::taskId).toList();
    }

    private static KafkaProducer<byte[], byte[]> takeOver(KafkaConnection kafka, WriteName name) {
        try {
            return Transactions.takeOver(kafka, name.driverId());
        } catch (InterruptException stopped) {
            throw stopped;
        } catch (KafkaException e) {
            throw Prerequisites.cannotBegin(kafka, e);
        }
    }
}
