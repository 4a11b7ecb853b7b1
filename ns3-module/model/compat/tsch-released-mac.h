// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RELEASED_MAC_H
#define TSCH_RELEASED_MAC_H

#include "ns3/net-device.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-mac-settings.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-slotframe.h"

namespace ns3::tsch
{

class Forwarder;
class Mac;

namespace compat
{

/// Members that Mac had in earlier releases. Each forwards to the part that now does the work.
class ReleasedMac
{
  public:
    /// As Forwarder::Attach().
    void Attach(Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device);
    /// As Forwarder::Of().
    Forwarder& GetForwarder() const;
    /// Queues a new packet for the gateway. @return false if it was dropped
    bool Send(Ptr<const Packet> payload, std::optional<Datagram::Envelope> envelope = {});
    /// Makes a packet of this payload whenever a cell finds the queue to the parent empty.
    void Saturate(Ptr<const Packet> payload);

    /// @name A fixed tree, wired and clocked by hand
    /// @{
    /// Sets up the link from a child to this node. @return its number for StartListen()
    uint32_t AddChild(Mac& child, Ptr<ChannelSelector> selector, Ptr<const Slotframe> slotframe);
    /// Starts a cell to the parent. @return the channel, or 0 if there is nothing to send
    uint8_t StartTransmit(const Opportunity& cell);
    /// Ends a cell in which a frame was sent.
    detail::MacSettings::TransmitResult FinishTransmit();
    /// Starts a cell from a child. @return the channel
    uint8_t StartListen(uint32_t child, const Opportunity& cell);
    /// Ends a cell in which it listened, and passes on what arrived.
    detail::MacSettings::Reception FinishListen(int64_t nowNs);
    /// @}

    /// @name Hints to the processor's cache, which do nothing
    /// @{
    void PrefetchQueue() const;
    void PrefetchUplink() const;
    void PrefetchChild(uint32_t child) const;
    /// @}

  protected:
    /// @return the profile of a MAC that was given none, which is the gateway if its address is 0
    const NodeProfile& GetProfileByHand() const;

  private:
    Mac& GetMac();

    std::vector<uint16_t> m_wiredChildren; ///< in the order of AddChild()
};

} // namespace compat

} // namespace ns3::tsch

#endif // TSCH_RELEASED_MAC_H
