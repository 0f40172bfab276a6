package org.fdkit.testkit;

import static java.util.Objects.requireNonNull;

import org.fdkit.ProcessId;
import org.fdkit.spi.Address;

/** One datagram on the simulated wire. Immutable. */
public final class Datagram {
    private final ProcessId from;
    private final ProcessId to;
    private final Address source;
    private final Address destination;
    private final byte[] bytes;

    Datagram(ProcessId from, ProcessId to, Address source, Address destination, byte[] bytes) {
        this.from = from;
        this.to = to;
        this.source = source;
        this.destination = destination;
        this.bytes = bytes;
    }

    /** Returns a datagram of your own making, for {@link Simulation#inject}. */
    public static Datagram of(SimulatedProcess<?> from, SimulatedProcess<?> to, byte[] bytes) {
        return new Datagram(from.id(), to.id(), from.address(), to.address(), bytes.clone());
    }

    /** Returns the sender. */
    public ProcessId from() {
        return from;
    }

    /** Returns the process that had the destination address when this was sent. */
    public ProcessId to() {
        return to;
    }

    /** Returns the address that the receiver will see. */
    public Address source() {
        return source;
    }

    /** Returns the address that it goes to. */
    public Address destination() {
        return destination;
    }

    /** Returns the number of bytes. */
    public int size() {
        return bytes.length;
    }

    /** Returns a copy of the bytes. */
    public byte[] bytes() {
        return bytes.clone();
    }

    /** Returns this datagram with other bytes. */
    public Datagram withBytes(byte[] replacement) {
        return new Datagram(from, to, source, destination, replacement.clone());
    }

    /** Returns this datagram as if it came from another address. */
    public Datagram withSource(Address address) {
        return new Datagram(from, to, requireNonNull(address, "address"), destination, bytes);
    }

    /** Returns this datagram on its way to another process. */
    public Datagram redirectedTo(SimulatedProcess<?> receiver) {
        return new Datagram(from, receiver.id(), source, receiver.address(), bytes);
    }

    byte[] sharedBytes() {
        return bytes;
    }

    @Override
    public String toString() {
        return from + " -> " + to + " (" + bytes.length + " bytes)";
    }
}
