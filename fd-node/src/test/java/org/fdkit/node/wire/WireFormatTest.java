package org.fdkit.node.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.fdkit.DropReason;
import org.fdkit.ProcessId;
import org.fdkit.spi.Address;
import org.fdkit.spi.MalformedMessageException;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.junit.jupiter.api.Test;

class WireFormatTest {
    private static final ProcessId SENDER = ProcessId.of("nœud");

    private static EnvelopeCodec codec(boolean sealed, long salt) {
        Sealer sealer = new Sealer(new Keys(List.of("0123456789abcdef".getBytes(UTF_8))), "prod", () -> salt);
        return new EnvelopeCodec("prod", SENDER, 0x0102030405060708L, sealed ? sealer : null);
    }

    private static MessageWriter raw(byte[] bytes) {
        return new MessageWriter().append(bytes, 0, bytes.length);
    }

    private static void readOrRefuse(Runnable decode) {
        Throwable thrown = catchThrowable(decode::run);
        if (thrown != null) {
            assertThat(thrown).isInstanceOfAny(MalformedMessageException.class, RefusedDatagramException.class);
        }
    }

    @Property(seed = "1", tries = 300)
    void envelopeSurvivesTheRoundTrip(
            @ForAll boolean sealed,
            @ForAll @LongRange(max = MessageReader.MAX_COUNT) long generation,
            @ForAll int recipient,
            @ForAll boolean goodbye,
            @ForAll byte[] frames) {
        byte[] datagram = codec(sealed, 1).wrap(generation, recipient, goodbye, raw(frames));

        Envelope opened = codec(sealed, 2).open(datagram);

        assertThat(opened)
                .isEqualTo(
                        new Envelope(1, goodbye, SENDER, 0x0102030405060708L, generation, recipient, opened.frames()));
        assertThat(opened.frames().readRest()).isEqualTo(frames);
        assertThat(datagram.length - frames.length).isLessThanOrEqualTo(EnvelopeCodec.overhead(SENDER, sealed));
    }

    @Property(seed = "2")
    void envelopeWithGarbageFromAnyPointOnIsReadOrRefused(
            @ForAll boolean sealed, @ForAll @IntRange(max = 70) int kept, @ForAll byte[] garbage) {
        byte[] valid = codec(sealed, 1).wrap(0, 0, false, new MessageWriter());
        byte[] datagram = new MessageWriter()
                .append(valid, 0, Math.min(kept, valid.length))
                .append(raw(garbage))
                .toByteArray();

        readOrRefuse(() -> codec(sealed, 2).open(datagram));
    }

    @Property(seed = "3")
    void fragmentAndAckSurviveTheRoundTrip(
            @ForAll @LongRange(max = 1L << 41) long stream,
            @ForAll @LongRange(max = MessageReader.MAX_COUNT) long sequence,
            @ForAll @IntRange(max = 4_095) int index,
            @ForAll long held,
            @ForAll int millis,
            @ForAll byte[] bytes) {
        Fragment fragment = new Fragment(stream, sequence, sequence, index + 1, index, millis, bytes);
        Fragment.Ack ack = new Fragment.Ack(stream, sequence, index, held, millis);

        assertThat(Fragment.read(new MessageReader(fragment.write().toByteArray())))
                .usingRecursiveComparison()
                .isEqualTo(fragment);
        assertThat(Fragment.Ack.read(new MessageReader(ack.write().toByteArray())))
                .isEqualTo(ack);
        assertThat(fragment.write().size() - bytes.length).isLessThanOrEqualTo(Fragment.OVERHEAD);
    }

    @Property(seed = "4")
    void profileSurvivesTheRoundTrip(
            @ForAll @Size(max = 5) Map<@StringLength(max = 10) String, @StringLength(max = 20) String> metadata) {
        Profile profile = new Profile(Address.parse("udp://[::1]:7946"), metadata);

        assertThat(Profile.read(
                        new MessageReader(profile.write(new MessageWriter()).toByteArray())))
                .isEqualTo(profile);
    }

    @Property(seed = "5")
    void frameBodiesOfGarbageAreReadOrRefused(@ForAll byte[] garbage) {
        readOrRefuse(() -> Fragment.read(new MessageReader(garbage)));
        readOrRefuse(() -> Fragment.Ack.read(new MessageReader(garbage)));
        readOrRefuse(() -> Profile.read(new MessageReader(garbage)));
    }

    @Property(seed = "6")
    void replayWindowAcceptsNoNumberTwiceAndEveryNewHighest(
            @ForAll @Size(max = 400) List<@LongRange(min = 1, max = 300) Long> numbers) {
        ReplayWindow window = new ReplayWindow(0);
        Set<Long> accepted = new HashSet<>();

        for (long number : numbers) {
            boolean mustAccept = number > window.highest() || (accepted.size() <= 64 && !accepted.contains(number));
            boolean accepts = window.accept(number);

            assertThat(accepts ? accepted.add(number) : !mustAccept).isTrue();
        }
    }

    @Test
    void twoLivesWithOneKeyNeverShareAKeystream() {
        MessageWriter zeros = raw(new byte[32]);
        EnvelopeCodec life = codec(true, 1);
        List<byte[]> datagrams = List.of(
                life.wrap(0, 0, false, zeros),
                life.wrap(0, 0, false, zeros),
                codec(true, 2).wrap(0, 0, false, zeros));

        assertThat(datagrams)
                .map(bytes -> HexFormat.of().formatHex(bytes, bytes.length - 48, bytes.length - 16))
                .doesNotHaveDuplicates();
    }

    @Property(seed = "7")
    void damagedOrTruncatedDatagramIsNeverAccepted(
            @ForAll boolean sealed, @ForAll byte[] frames, @ForAll @IntRange int place) {
        byte[] datagram = codec(sealed, 1).wrap(0, 0, false, raw(frames));
        byte[] truncated = Arrays.copyOf(datagram, place % datagram.length);
        datagram[place % datagram.length] ^= (byte) (1 << place % Byte.SIZE);

        for (byte[] bad : List.of(datagram, truncated)) {
            assertThatThrownBy(() -> codec(sealed, 2).open(bad))
                    .isInstanceOfAny(MalformedMessageException.class, RefusedDatagramException.class);
        }
    }

    @Test
    void laterFormatIsRefusedByItsNumber() {
        byte[] datagram = codec(false, 1).wrap(0, 0, false, new MessageWriter());
        datagram[1] = 2;

        assertThatThrownBy(() -> codec(false, 1).open(datagram)).hasMessage("its format is 2, not 1");
    }

    @Test
    void refusalForAReasonFromALaterReleaseIsNotTakenForAKnownOne() {
        byte[] refusal = codec(false, 1).refusal(DropReason.UNKNOWN_SENDER);
        refusal[refusal.length - 1] = 3;

        assertThatThrownBy(() -> codec(false, 1).open(refusal)).hasMessageContaining("reason 3");
    }
}
