package org.fdkit.node.wire;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.fdkit.node.KeyRing;
import org.jspecify.annotations.Nullable;

/** What a {@link KeyRing} holds, and a node reads. Thread-safe. */
public final class Keys {
    private static final int MIN_BYTES = 16;
    private static final int MAX_BYTES = 64;
    private static final int GENERATED_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private static volatile Function<KeyRing, @Nullable Keys> inRing = ring -> null;

    /** A shared key, and the public number by which datagrams name it. */
    static final class Key {
        private static final String HMAC = "HmacSHA256";

        private final SecretKeySpec secret;
        final int id;

        private Key(byte[] bytes) {
            secret = new SecretKeySpec(checkLength(bytes), HMAC);
            id = ByteBuffer.wrap(derive("fdkit key id".getBytes(UTF_8), new byte[0]))
                    .getInt();
        }

        /** Returns 32 bytes that depend on this key and on both inputs. */
        byte[] derive(byte[] purpose, byte[] salt) {
            try {
                Mac mac = Mac.getInstance(HMAC);
                mac.init(secret);
                mac.update(purpose);
                return mac.doFinal(salt);
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("this JVM lacks " + HMAC, e);
            }
        }

        private boolean sameAs(Key other) {
            return secret.equals(other.secret);
        }
    }

    private volatile List<Key> primaryFirst;

    public Keys(List<byte[]> keys) {
        primaryFirst = distinct(keys);
    }

    /** Takes {@link KeyRing}'s way into its private field, since a public accessor would be API. */
    public static void findWith(Function<KeyRing, @Nullable Keys> accessor) {
        inRing = accessor;
    }

    /** Returns the live keys of a ring. */
    public static Keys of(KeyRing ring) {
        Keys keys = inRing.apply(requireNonNull(ring, "keys"));
        if (keys == null) {
            throw new IllegalArgumentException("a mock key ring holds no key; make a real one with KeyRing.of");
        }
        return keys;
    }

    /** Returns the key, if it is long enough and no longer than HMAC can use. */
    public static byte[] checkLength(byte[] key) {
        checkArgument(
                requireNonNull(key, "key").length >= MIN_BYTES && key.length <= MAX_BYTES,
                "a key must be %s to %s random bytes, but this one has %s",
                MIN_BYTES,
                MAX_BYTES,
                key.length);
        return key;
    }

    public static byte[] generate() {
        byte[] key = new byte[GENERATED_BYTES];
        RANDOM.nextBytes(key);
        return key;
    }

    List<Key> primaryFirst() {
        return primaryFirst;
    }

    public synchronized void add(byte[] bytes) {
        Key key = new Key(bytes);
        if (primaryFirst.stream().noneMatch(key::sameAs)) {
            primaryFirst = Stream.concat(primaryFirst.stream(), Stream.of(key)).toList();
        }
    }

    public synchronized void promote(byte[] bytes) {
        Key key = new Key(bytes);
        checkArgument(
                primaryFirst.stream().anyMatch(key::sameAs),
                "key %s is not in the ring: add it on every node before promoting it on any",
                label(key));
        primaryFirst = Stream.concat(Stream.of(key), allBut(key)).toList();
    }

    public synchronized void retire(byte[] bytes) {
        Key key = new Key(bytes);
        checkArgument(!primaryFirst.get(0).sameAs(key), "key %s is the primary: promote another first", label(key));
        primaryFirst = allBut(key).toList();
    }

    public synchronized void replace(List<byte[]> keys) {
        primaryFirst = distinct(keys);
    }

    private static List<Key> distinct(List<byte[]> keys) {
        checkArgument(!requireNonNull(keys, "keys").isEmpty(), "a key ring needs at least one key");
        List<Key> distinct = new ArrayList<>();
        for (byte[] bytes : keys) {
            Key key = new Key(bytes);
            if (distinct.stream().noneMatch(key::sameAs)) {
                distinct.add(key);
            }
        }
        return List.copyOf(distinct);
    }

    private Stream<Key> allBut(Key key) {
        return primaryFirst.stream().filter(other -> !other.sameAs(key));
    }

    private static String label(Key key) {
        return HexFormat.of().toHexDigits(key.id);
    }

    @Override
    public String toString() {
        return primaryFirst.stream().map(Keys::label).toList().toString();
    }
}
