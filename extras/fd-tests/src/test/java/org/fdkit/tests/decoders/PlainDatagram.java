package org.fdkit.tests.decoders;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.fdkit.testkit.Datagram;

/**
 * Takes an unsealed datagram apart and puts it together again with a valid checksum, so that altered bytes reach the
 * decoders behind the envelope. Written from docs/formats.md alone.
 */
record PlainDatagram(MessageWriter header, List<Frame> frames) {
    private static final int MESSAGE = 1;
    private static final int FRAGMENT = 2;
    private static final int REFUSAL_BYTES = 8;

    record Frame(int kind, byte[] body) {}

    /** A protocol's own bytes. The channel includes its terms. */
    record Message(long channel, byte[] bytes) {}

    static boolean isRefusal(Datagram datagram) {
        return datagram.size() == REFUSAL_BYTES;
    }

    static PlainDatagram parse(byte[] datagram) {
        MessageReader reader = new MessageReader(Arrays.copyOf(datagram, datagram.length - Integer.BYTES));
        MessageWriter header = new MessageWriter()
                .writeByte(reader.readByte())
                .writeByte(reader.readByte())
                .writeByte(reader.readByte())
                .writeInt(reader.readInt())
                .writeCount(reader.readCount())
                .writeString(reader.readString())
                .writeLong(reader.readLong())
                .writeCount(reader.readCount())
                .writeInt(reader.readInt());
        List<Frame> frames = new ArrayList<>();
        while (reader.hasMore()) {
            frames.add(new Frame(reader.readByte(), reader.readBytes()));
        }
        return new PlainDatagram(header, frames);
    }

    PlainDatagram withFrames(UnaryOperator<Frame> change) {
        return new PlainDatagram(header, frames.stream().map(change).toList());
    }

    /** Changes only the protocols' own bytes, whether they travel plainly or reliably. */
    PlainDatagram withMessages(UnaryOperator<byte[]> change) {
        return withFrames(frame -> {
            if (frame.kind() != MESSAGE && frame.kind() != FRAGMENT) {
                return frame;
            }
            MessageReader reader = new MessageReader(frame.body());
            MessageWriter body = new MessageWriter().writeLong(reader.readLong());
            if (frame.kind() == MESSAGE) {
                byte[] message = change.apply(reader.readRest());
                return new Frame(
                        MESSAGE, body.append(message, 0, message.length).toByteArray());
            }
            for (int field = 0; field < 5; field++) {
                body.writeCount(reader.readCount());
            }
            return new Frame(
                    FRAGMENT,
                    body.writeInt(reader.readInt())
                            .writeBytes(change.apply(reader.readBytes()))
                            .toByteArray());
        });
    }

    /** Returns the messages that it holds whole, whether they travel plainly or reliably. */
    List<Message> messages() {
        List<Message> messages = new ArrayList<>();
        for (Frame frame : frames) {
            MessageReader reader = new MessageReader(frame.body());
            if (frame.kind() == MESSAGE) {
                messages.add(new Message(reader.readLong(), reader.readRest()));
            } else if (frame.kind() == FRAGMENT) {
                long channel = reader.readLong();
                long[] numbers = LongStream.generate(reader::readCount).limit(5).toArray();
                reader.readInt();
                long fragments = numbers[3];
                if (fragments == 1) {
                    messages.add(new Message(channel, reader.readBytes()));
                }
            }
        }
        return messages;
    }

    PlainDatagram plus(List<Message> messages) {
        List<Frame> all = new ArrayList<>(frames);
        messages.forEach(message -> all.add(new Frame(
                MESSAGE,
                new MessageWriter()
                        .writeLong(message.channel())
                        .append(message.bytes(), 0, message.bytes().length)
                        .toByteArray())));
        return new PlainDatagram(header, all);
    }

    byte[] toBytes() {
        MessageWriter datagram = new MessageWriter().append(header);
        frames.forEach(frame -> datagram.writeByte(frame.kind()).writeBytes(frame.body()));
        CRC32 checksum = new CRC32();
        checksum.update(datagram.toByteArray());
        return datagram.writeInt((int) checksum.getValue()).toByteArray();
    }
}
