package org.fdkit.agreement.support;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import org.fdkit.ProcessId;
import org.fdkit.spi.MalformedMessageException;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.fdkit.spi.StateStore;
import org.fdkit.spi.Text;

/** What each stored record begins with: its version, for later releases, and its node, so that swapped stores are noticed. */
public final class RecordHeader {
    private static final int VERSION = 1;

    private RecordHeader() {}

    /** Returns a record that holds only its header so far. */
    public static MessageWriter begin(ProcessId owner) {
        return new MessageWriter().writeByte(VERSION).writeId(owner);
    }

    /**
     * Returns what the parser makes of the record under this key, after its header. It may block.
     *
     * @throws IOException naming the key, if the record cannot be read, has another version or is another node's
     */
    public static <T> Optional<T> read(StateStore store, String key, ProcessId self, Function<MessageReader, T> parser)
            throws IOException {
        Optional<byte[]> bytes = store.read(key);
        try {
            return bytes.map(content -> parser.apply(pastHeader(new MessageReader(content), self)));
        } catch (MalformedMessageException e) {
            throw new IOException(
                    "record " + Text.quote(key) + " in " + store + " cannot be used: " + e.getMessage(), e);
        }
    }

    private static MessageReader pastHeader(MessageReader record, ProcessId self) {
        int version = record.readByte();
        if (version != VERSION) {
            throw new MalformedMessageException("it has version " + version + ", and this release reads " + VERSION);
        }
        ProcessId owner = record.readId();
        if (!owner.equals(self)) {
            throw new MalformedMessageException("it belongs to node " + owner + ", not to " + self);
        }
        return record;
    }
}
