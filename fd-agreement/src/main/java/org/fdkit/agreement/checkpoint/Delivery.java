package org.fdkit.agreement.checkpoint;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.fdkit.ProcessId;
import org.fdkit.problem.Checkpoints.Application;
import org.fdkit.problem.Checkpoints.Sender;
import org.fdkit.spi.Members;

/** One message for the application, with the index that its sender had. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the bytes are handed on without a copy.
record Delivery(ProcessId from, long index, byte[] message) {
    /** What holding a message costs beyond its bytes. */
    private static final int OVERHEAD = 100;

    int weight() {
        return message.length + OVERHEAD;
    }

    /** Delivers the message, and returns those that the application sent meanwhile. */
    List<Map.Entry<ProcessId, byte[]>> take(Application application, Members members) {
        Queue<Map.Entry<ProcessId, byte[]>> sent = new ConcurrentLinkedQueue<>();
        AtomicBoolean over = new AtomicBoolean();
        application.onMessage(from, message, (to, bytes) -> {
            checkState(!over.get(), "a message for %s was sent after its step had returned", to);
            checkArgument(members.contains(to), "%s is not among the members %s", to, members);
            checkArgument(
                    bytes.length <= Sender.MAX_BYTES,
                    "a message takes %s bytes; the limit is %s",
                    bytes.length,
                    Sender.MAX_BYTES);
            sent.add(Map.entry(to, bytes.clone()));
        });
        over.set(true);
        return List.copyOf(sent);
    }
}
