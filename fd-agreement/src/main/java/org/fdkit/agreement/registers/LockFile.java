package org.fdkit.agreement.registers;

import com.google.common.primitives.Longs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * An operating-system lock that this JVM holds, on a file that counts the turns at it.
 *
 * <p>POSIX drops a process's lock when it closes <i>any</i> descriptor of the file. So a descriptor is closed only by the
 * holder, or when nobody in this JVM holds the lock. The token does not go through a channel, which an interrupt closes.
 */
final class LockFile {
    /** A literal is one object for every class loader, and so for every copy of this class. */
    private static final Object JVM_WIDE = "org.fdkit.agreement lock files";

    private static final Map<Path, RandomAccessFile> OPEN = new HashMap<>();

    private final Path path;
    private final RandomAccessFile file;

    private LockFile(Path path, RandomAccessFile file) {
        this.path = path;
        this.file = file;
    }

    /** Returns the lock, or empty if anyone holds it, even in this JVM. */
    static Optional<LockFile> tryAcquire(Path path) throws IOException {
        synchronized (JVM_WIDE) {
            RandomAccessFile file = OPEN.get(path);
            if (file == null) {
                file = new RandomAccessFile(path.toFile(), "rw");
                OPEN.put(path, file);
            }
            LockFile attempt = new LockFile(path, file);
            try {
                if (file.getChannel().tryLock() != null) {
                    return Optional.of(attempt);
                }
            } catch (OverlappingFileLockException heldInThisJvm) {
                return Optional.empty();
            }
            attempt.release();
            return Optional.empty();
        }
    }

    /** Counts one more turn, durably, and returns the count. If that fails the lock is released. */
    long nextToken() throws IOException {
        try {
            long token = (file.length() == 0 ? 0 : file.readLong()) + 1;
            file.seek(0);
            file.write(Longs.toByteArray(token));
            file.getFD().sync();
            return token;
        } catch (IOException e) {
            release();
            throw new IOException("cannot count a turn in the lock file " + path, e);
        }
    }

    void release() throws IOException {
        synchronized (JVM_WIDE) {
            OPEN.remove(path);
            file.close();
        }
    }
}
