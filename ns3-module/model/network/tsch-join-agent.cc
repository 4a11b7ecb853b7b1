// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-join-agent.h"

#include "ns3/tsch-join-message.h"
#include "ns3/tsch-rpl-messages.h"

#include <string_view>

namespace ns3::tsch
{

namespace detail
{

void
JoinMessage::Write(std::vector<uint8_t>& bytes) const
{
    constexpr uint8_t POST = 0x02;
    constexpr uint8_t CHANGED = 0x44;
    const size_t end = bytes.size() + size;
    const uint8_t type = isRelayed ? 0x50 : isResponse ? 0x60 : 0x40; // NON, ACK or CON
    const uint8_t tokenBytes = STATE_BYTES * isRelayed;
    auto append = [&](std::string_view text) {
        bytes.insert(bytes.end(), text.begin(), text.end());
    };
    bytes.insert(bytes.end(),
                 {static_cast<uint8_t>(type | tokenBytes),
                  isResponse ? CHANGED : POST,
                  static_cast<uint8_t>(pledge >> 8),
                  static_cast<uint8_t>(pledge)});
    bytes.resize(bytes.size() + tokenBytes, 1);
    if (isResponse)
    {
        bytes.push_back(0x90); // an empty OSCORE option
    }
    else
    {
        bytes.push_back(0x3B); // Uri-Host
        append("6tisch.arpa");
        bytes.insert(bytes.end(),
                     {0x6B, 0x19, 0, 8}); // OSCORE: a partial IV, and a context of 8 bytes
        bytes.resize(bytes.size() + 8, 1);
        if (!isRelayed)
        {
            bytes.insert(bytes.end(), {0xD4, 39 - 9 - 13}); // Proxy-Scheme
            append("coap");
        }
    }
    bytes.push_back(0xFF);
    bytes.resize(end, 0x3C);
}

JoinAgent::JoinAgent(Mac& mac, uint64_t seed, std::function<void()> admit)
    : m_mac(mac),
      m_random(seed),
      m_admit(std::move(admit))
{
}

void
JoinAgent::Pledge(uint16_t proxy)
{
    if (proxy != NO_ADDRESS && std::exchange(m_proxy, proxy) == NO_ADDRESS)
    {
        m_requests = 0;
        m_alarm.Set(m_random.GetUniform(), [this] { Request(); });
    }
}

void
JoinAgent::Stop()
{
    m_proxy = NO_ADDRESS;
    m_alarm.Cancel();
}

void
JoinAgent::Request()
{
    constexpr double FIRST_TIMEOUT_S = 10;
    constexpr uint32_t MOST_REPEATS = 4; // after which it begins anew
    m_timeoutS = m_requests++ % (MOST_REPEATS + 1) == 0
                     ? FIRST_TIMEOUT_S * m_random.GetBetween(1, 1.5)
                     : 2 * m_timeoutS;
    m_mac.SendControl(Content::JOIN,
                      Create<JoinMessage>(m_mac.GetAddress(), m_proxy, false, false),
                      m_proxy);
    m_alarm.Set(m_timeoutS, [this] { Request(); });
}

void
JoinAgent::Receive(const Datagram& datagram, uint16_t from)
{
    const auto* route = dynamic_cast<const SourceRoute*>(PeekPointer(datagram.body));
    const auto& got = static_cast<const JoinMessage&>(route ? *route->message : *datagram.body);
    auto make = [&](bool isResponse, bool isRelayed) {
        return Create<JoinMessage>(got.pledge, got.proxy, isResponse, isRelayed);
    };
    Forwarder& forwarder = Forwarder::Of(m_mac);
    if (got.isResponse && !got.isRelayed)
    {
        if (m_proxy != NO_ADDRESS)
        {
            Stop();
            m_admit();
        }
    }
    else if (got.isResponse)
    {
        m_mac.SendControl(Content::JOIN, make(true, false), got.pledge);
    }
    else if (!m_mac.GetProfile().IsRoot())
    {
        forwarder.SendMessage(Content::JOIN, make(false, true), ANY_GATEWAY);
    }
    else if (got.isRelayed)
    {
        forwarder.SendMessage(Content::JOIN, make(true, true), got.proxy);
    }
    else
    {
        m_mac.SendControl(Content::JOIN, make(true, false), from);
    }
}

} // namespace detail

} // namespace ns3::tsch
