package org.fdkit;

/** Why a node discarded a datagram or a message. Later releases may add reasons. */
public enum DropReason {
    /** Empty, truncated, or not fdkit's. */
    MALFORMED,
    /** Written in a format version, or with a reason for refusal, that this release does not know. */
    UNKNOWN_VERSION,
    /** Sent by another cluster. */
    FOREIGN_CLUSTER,
    /** Altered, sealed with a key that is not in the ring, or sealed on one side only. */
    AUTHENTICATION,
    /** Meant for another process, which probably had this address before. */
    WRONG_RECIPIENT,
    /** Sent by a process outside the fixed group, or a peer's notice that this node is outside its own. */
    UNKNOWN_SENDER,
    /** Sent by a life of a process that has not yet answered its challenge, or that has ended. */
    UNVERIFIED,
    /** Seen before, or too old to tell. */
    REPLAYED,
    /** Sent by a second live process under an id that is taken. */
    DUPLICATE_ID,
    /** For an algorithm that is not attached here. */
    UNKNOWN_CHANNEL,
    /** From a peer that runs the algorithm with other members or parameters. */
    DISAGREEMENT,
    /** For a peer whose address is not known yet. */
    NO_ADDRESS,
    /** Refused by the transport. */
    SEND_FAILED,
    /** A queue, a table or the memory for reassembly was full. */
    OVER_LIMIT
}
