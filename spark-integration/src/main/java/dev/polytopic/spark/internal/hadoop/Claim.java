package dev.polytopic.spark.internal.hadoop;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A lock that needs neither an exclusive create nor an atomic rename, which object stores lack.
 *
 * <p>Each contender writes a file of its own, {@code <lock>.<time>-<id>}, and then lists the folder. It holds the lock if it
 * finds no other such file. Of two contenders, the later to list must see the other's, so they cannot both hold it.
 *
 * <p>The holder writes its file anew while it works. One that has not been written for {@link #STALE}, by the store's own
 * clock, is a dead run's and is deleted.
 */
final class Claim implements FileLocks.Lock, AutoCloseable {
    private static final System.Logger LOG = System.getLogger(Claim.class.getName());
    private static final Duration STALE = Duration.ofMinutes(5);
    private static final Duration TRUSTED = STALE.dividedBy(2);
    private static final Duration RENEWAL = Duration.ofSeconds(20);
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration PAUSE = Duration.ofMillis(100);

    private final FileSystem files;
    private final Path lock;
    private final Path own;
    private final Duration renewal;
    private final CountDownLatch closed = new CountDownLatch(1);
    private Instant written = Instant.now();

    /** Writes nothing yet. */
    Claim(FileSystem files, Path lock) {
        this(files, lock, RENEWAL);
    }

    Claim(FileSystem files, Path lock, Duration renewal) {
        this.renewal = renewal;
        this.files = files;
        this.lock = lock;
        own = lock.suffix("." + written.toEpochMilli() + "-" + UUID.randomUUID());
    }

    /** The lock files of all contenders. Release 0.1.0 wrote the bare lock name, so that counts too. */
    static FileStatus[] allOn(FileSystem files, Path lock) throws IOException {
        String name = lock.getName();
        return files.listStatus(
                lock.getParent(),
                path -> path.getName().startsWith(name)
                        && path.getName().substring(name.length()).matches("(\\.\\d+-[-0-9a-f]{36})?"));
    }

    /** Takes the lock. If contenders see each other, the first by name waits and the others fail. */
    void take() throws IOException {
        files.create(own, true).close();
        Instant deadline = Instant.now().plus(PATIENCE);
        for (List<Path> rivals = rivals(); !rivals.isEmpty(); rivals = rivals()) {
            Path first = rivals.get(0);
            if (first.getName().compareTo(own.getName()) < 0 || Instant.now().isAfter(deadline)) {
                throw new IOException("another run is committing. If it died, delete " + first + " or wait "
                        + STALE.toMinutes() + " minutes");
            }
            isClosedWithin(PAUSE);
        }
        Thread renewer = new Thread(this::keepRenewing, "polytopic-lock");
        renewer.setDaemon(true);
        renewer.start();
    }

    @Override
    public synchronized void check() throws IOException {
        if (!isHeld()) {
            throw new IOException("this run has lost its lock " + own
                    + ", which was deleted or could not be renewed in time; run it again");
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed.countDown();
        files.delete(own, false);
    }

    /** The living contenders but this one, in the order of their names. */
    private List<Path> rivals() throws IOException {
        long oldest = files.getFileStatus(own).getModificationTime() - STALE.toMillis();
        List<Path> rivals = new ArrayList<>();
        for (FileStatus claim : allOn(files, lock)) {
            if (claim.getModificationTime() < oldest) {
                files.delete(claim.getPath(), false);
            } else if (!claim.getPath().getName().equals(own.getName())) {
                rivals.add(claim.getPath());
            }
        }
        rivals.sort(null);
        return rivals;
    }

    private boolean isHeld() throws IOException {
        return closed.getCount() > 0 && files.exists(own) && Instant.now().isBefore(written.plus(TRUSTED));
    }

    private void keepRenewing() {
        while (closed.getCount() > 0 && !Thread.currentThread().isInterrupted()) {
            try {
                if (!isClosedWithin(renewal)) {
                    renew();
                }
            } catch (IOException e) {
                LOG.log(System.Logger.Level.WARNING, "Cannot renew the lock " + own, e);
            }
        }
    }

    /** A lock that is lost stays lost, since another run may have held it meanwhile. */
    private synchronized void renew() throws IOException {
        Instant start = Instant.now();
        if (isHeld()) {
            files.create(own, true).close();
            if (isHeld()) {
                written = start;
            }
        }
    }

    private boolean isClosedWithin(Duration time) throws InterruptedIOException {
        try {
            return closed.await(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for the lock " + lock);
        }
    }
}
