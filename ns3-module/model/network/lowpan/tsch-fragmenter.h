// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FRAGMENTER_H
#define TSCH_FRAGMENTER_H

#include "ns3/tsch-lowpan-codec.h"
#include "ns3/tsch-mac.h"

namespace ns3::tsch
{

class Forwarder;

namespace detail
{

/// One node's fragments. It splits packets by RFC 4944, and puts them together again, or passes
/// their fragments on by RFC 8930.
class Fragmenter
{
  public:
    Fragmenter(Forwarder& forwarder, Mac& mac, std::shared_ptr<const LowpanCodec> codec);

    /// @return whether a datagram is too long for one frame to a neighbour
    bool MustSplit(const Datagram& datagram, uint16_t nextHop) const;

    /// Queues all fragments of a datagram, or none. @return false if it was dropped
    bool Split(const Datagram& datagram, uint16_t nextHop);

    /// A datagram that carries a Fragment has come from a neighbour.
    void Receive(const Datagram& datagram, uint16_t from);

    /// No ACK has come for a fragment that this node sent.
    void NoteFailure(const Fragment& fragment, uint16_t neighbor);

    /// Loses the packets of which it has a part.
    void Clear(DropCause cause);

  private:
    /// A packet of which the first fragment has come, and not yet the last.
    struct Entry
    {
        uint16_t from;        ///< the neighbour that sends its fragments
        uint16_t tag;         ///< that they come with
        uint16_t nextHop;     ///< where they go on; NO_ADDRESS if they are put together here
        uint16_t nextTag;     ///< that they go on with
        uint16_t expected;    ///< the offset of the next
        int64_t endsNs;       ///< when the wait for the rest is over
        Datagram whole;       ///< the packet, with the headers for the next hop if it goes on
        Ptr<Custody> custody; ///< of the packet
    };

    /// Makes an entry for a first fragment. @return false if it was dropped instead
    bool Open(const Datagram& datagram, uint16_t from);

    /// Takes the entries that pass a test away, and counts their packets as lost.
    void GiveUp(DropCause cause, const std::function<bool(const Entry&)>& which);

    /// @return a datagram that carries a fragment
    static Datagram Wrap(Ptr<const Fragment> fragment);

    Forwarder& m_forwarder;                     ///< the node's
    Mac& m_mac;                                 ///< the node's
    std::shared_ptr<const LowpanCodec> m_codec; ///< the network's
    uint32_t m_room;                            ///< in a frame, in bytes
    uint16_t m_tag{0};                          ///< of the last packet that it split or passed on
    std::vector<Entry> m_entries;               ///< in the order of their coming
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FRAGMENTER_H
