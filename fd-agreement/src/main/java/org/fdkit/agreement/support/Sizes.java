package org.fdkit.agreement.support;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Utf8;
import org.fdkit.spi.Codec;
import org.fdkit.spi.Text;

/** Refuses, at the call, the names and values that are too large. */
public final class Sizes {
    /** The most that the name of an instance or a lock may take. */
    public static final int NAME_BYTES = 255;

    /** The most that a proposal may take, in a group of any size. */
    public static final int PROPOSAL_BYTES = 64 << 10;

    private Sizes() {}

    /** Checks the name of an instance, a lock or a register. */
    public static void checkName(String what, String name, int limit) {
        int bytes = Utf8.encodedLength(requireNonNull(name, "name"));
        if (bytes == 0 || bytes > limit) {
            throw new IllegalArgumentException(what + " name " + Text.quote(name) + " takes " + bytes
                    + " bytes of UTF-8; it must take 1 to " + limit);
        }
    }

    /** Returns a caller's value or message, encoded. */
    public static <T> Value encode(String what, T value, Codec<T> codec, int limit) {
        byte[] bytes = codec.encode(requireNonNull(value, what));
        checkArgument(bytes.length <= limit, "the %s takes %s bytes; the limit is %s", what, bytes.length, limit);
        return Value.of(bytes);
    }
}
