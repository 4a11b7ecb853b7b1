// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_JOIN_AGENT_H
#define TSCH_JOIN_AGENT_H

#include "ns3/tsch-alarm.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-forwarder.h"

namespace ns3::tsch
{

namespace detail
{

/// A node's part in the joining of RFC 9031: first as a pledge, and then as a proxy. A gateway is
/// the registrar.
class JoinAgent
{
  public:
    /// @param admit is called when the node's own request has been answered
    JoinAgent(Mac& mac, uint64_t seed, std::function<void()> admit);

    /// Asks through a neighbour until an answer comes. A further call only changes the neighbour.
    void Pledge(uint16_t proxy);

    /// Stops asking.
    void Stop();

    void Receive(const Datagram& datagram, uint16_t from);

  private:
    void Request();

    Mac& m_mac;                    ///< the node's
    FastRandom m_random;           ///< draws the time-outs
    std::function<void()> m_admit; ///< lets the node go on to routing
    uint16_t m_proxy{NO_ADDRESS};  ///< the neighbour that it asks; NO_ADDRESS unless it does
    uint32_t m_requests{0};        ///< sent so far
    double m_timeoutS{0};          ///< of the last request
    Alarm m_alarm;                 ///< for the next request
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_JOIN_AGENT_H
