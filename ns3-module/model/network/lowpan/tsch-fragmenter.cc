// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-fragmenter.h"

#include "ns3/tsch-forwarder.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

Fragmenter::Fragmenter(Forwarder& forwarder, Mac& mac, std::shared_ptr<const LowpanCodec> codec)
    : m_forwarder(forwarder),
      m_mac(mac),
      m_codec(std::move(codec)),
      m_room(mac.GetCodecRoom())
{
}

bool
Fragmenter::MustSplit(const Datagram& datagram, uint16_t nextHop) const
{
    return m_codec->Measure(datagram, {m_mac.GetAddress(), nextHop}, *m_mac.GetFormat()) > m_room;
}

Datagram
Fragmenter::Wrap(Ptr<const Fragment> fragment)
{
    Datagram datagram = fragment->whole;
    datagram.body = fragment;
    return datagram;
}

bool
Fragmenter::Split(const Datagram& datagram, uint16_t nextHop)
{
    const std::vector<uint32_t> ends =
        Fragment::Of(datagram)
            ? std::vector<uint32_t>()
            : m_codec->Cut(datagram, {m_mac.GetAddress(), nextHop}, *m_mac.GetFormat(), m_room);
    if (ends.empty())
    {
        m_forwarder.Drop(datagram, DropCause::NO_ROUTE); // its source route is too long
        return false;
    }
    if (ends.size() > m_mac.GetQueueRoom(nextHop, datagram.content))
    {
        m_forwarder.Drop(datagram, DropCause::QUEUE);
        return false;
    }
    const auto custody = Create<Custody>();
    custody->isSettled = datagram.isCopy;
    ++m_tag;
    for (uint32_t offset = 0; uint32_t end : ends)
    {
        m_mac.Enqueue(nextHop,
                      Wrap(Create<Fragment>(datagram,
                                            custody,
                                            m_tag,
                                            std::exchange(offset, end),
                                            end,
                                            ends.back())));
    }
    return true;
}

void
Fragmenter::Receive(const Datagram& datagram, uint16_t from)
{
    const Fragment& fragment = *Fragment::Of(datagram);
    if (fragment.offset == 0 || !m_codec->settings.hasLazyTimeout)
    {
        GiveUp(DropCause::TIMEOUT,
               [nowNs = m_mac.GetNowNs()](const Entry& entry) { return entry.endsNs < nowNs; });
    }
    auto entry = std::ranges::find_if(m_entries, [&](const Entry& each) {
        return each.from == from && each.tag == fragment.tag;
    });
    if (entry == m_entries.end())
    {
        if (fragment.offset > 0)
        {
            m_forwarder.Drop(datagram, DropCause::TIMEOUT);
        }
        if (fragment.offset > 0 || !Open(datagram, from))
        {
            return;
        }
        entry = m_entries.end() - 1;
    }
    // A link keeps the order, so one out of turn is a repeat, or follows one that was lost.
    const bool isInTurn = fragment.offset == entry->expected;
    const bool isRelayed = entry->nextHop != NO_ADDRESS;
    if (!isInTurn && !(isRelayed && fragment.offset > entry->expected))
    {
        return;
    }
    entry->expected = fragment.end;
    Entry own = *entry;
    if (fragment.end == fragment.total)
    {
        m_entries.erase(entry);
    }
    if (isRelayed)
    {
        Datagram next = Wrap(Create<Fragment>(own.whole,
                                              own.custody,
                                              own.nextTag,
                                              fragment.offset,
                                              fragment.end,
                                              fragment.total));
        m_forwarder.Enqueue(next, own.nextHop);
    }
    else if (fragment.end == fragment.total)
    {
        own.whole.isCopy = !own.custody->Settle();
        m_forwarder.Receive(own.whole, from);
    }
}

bool
Fragmenter::Open(const Datagram& datagram, uint16_t from)
{
    const Fragment& first = *Fragment::Of(datagram);
    const LowpanSettings& settings = m_codec->settings;
    const NodeProfile& profile = m_mac.GetProfile();
    // A gateway changes a packet's routing headers, and with them its size.
    const bool relays = settings.fragments == LowpanSettings::FORWARD && datagram.payload &&
                        profile.role == NodeProfile::ROUTER &&
                        datagram.destination != m_mac.GetAddress() &&
                        datagram.destination != BROADCAST_ADDRESS;
    const uint32_t most = relays             ? settings.forwardingEntries
                          : profile.IsRoot() ? settings.gatewayBuffers
                                             : settings.reassemblyBuffers;
    if (std::ranges::count_if(m_entries, [&](const Entry& each) {
            return (each.nextHop != NO_ADDRESS) == relays;
        }) >= most)
    {
        m_forwarder.Drop(datagram, DropCause::NO_BUFFER);
        return false;
    }
    Entry entry{from,
                first.tag,
                NO_ADDRESS,
                0,
                0,
                m_mac.GetNowNs() + std::llround(1e9 * settings.reassemblyTimeoutS),
                first.whole,
                first.custody};
    if (relays)
    {
        ++entry.whole.hops;
        entry.nextHop = m_forwarder.FindNextHop(entry.whole, from);
        entry.nextTag = ++m_tag;
        if (entry.nextHop == NO_ADDRESS)
        {
            m_forwarder.Drop(datagram, DropCause::NO_ROUTE);
            return false;
        }
    }
    m_entries.push_back(std::move(entry));
    return true;
}

void
Fragmenter::NoteFailure(const Fragment& failed, uint16_t neighbor)
{
    if (failed.offset > 0 || m_codec->settings.fragments != LowpanSettings::FORWARD)
    {
        return;
    }
    // RFC 8930 has the rest abandoned, since the next relay could not route it.
    auto isSibling = [&](const Datagram& datagram) {
        const Fragment* other = Fragment::Of(datagram);
        return other && other->tag == failed.tag;
    };
    for (const Datagram& rest : m_mac.Recall(neighbor, isSibling))
    {
        m_forwarder.Drop(rest, DropCause::RETRIES);
    }
    GiveUp(DropCause::RETRIES, [&](const Entry& entry) {
        return entry.nextHop == neighbor && entry.nextTag == failed.tag;
    });
}

void
Fragmenter::Clear(DropCause cause)
{
    GiveUp(cause, [](const Entry&) { return true; });
}

void
Fragmenter::GiveUp(DropCause cause, const std::function<bool(const Entry&)>& which)
{
    std::erase_if(m_entries, [&](const Entry& entry) {
        const bool isLost = which(entry);
        if (isLost && entry.custody->Settle())
        {
            m_forwarder.Drop(entry.whole, cause);
        }
        return isLost;
    });
}

} // namespace detail

} // namespace ns3::tsch
