// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-beacon-settings.h"

#include "ns3/log.h"
#include "ns3/tsch-alarm.h"
#include "ns3/tsch-beacon.h"
#include "ns3/tsch-drifting-clock.h"
#include "ns3/tsch-mac.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschSync");

using detail::GetNowS;

/// Time as Contiki-NG keeps it: scanning, beacons, corrections from a time source, and keep-alives.
class BeaconsSync : public detail::BeaconSettings
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    bool SendsFrames() const override
    {
        return true;
    }

    double GetClockUs() const override
    {
        return m_clock.GetLeadUs(GetNowS());
    }

    double GetClockRatePpm() const override
    {
        return m_clock.GetRatePpm();
    }

    uint16_t GetTimeSource() const override
    {
        return m_timeSource;
    }

    uint32_t GetJoinMetric() const override
    {
        return m_joinMetric;
    }

    bool HasRefusedJoinMetric() const override
    {
        return m_hasRefusedMetric;
    }

    void AssumeLongJoined(double networkRatePpm) override;
    void Start(bool isFirstBoot, uint16_t parent, uint32_t depth) override;
    void Stop() override;
    void FollowParent(uint16_t parent) override;
    void Advertise(uint32_t joinMetric, double intervalS) override;
    uint8_t GetScanChannel(uint64_t asn) const override;
    Ptr<const FrameBody> MakeBeacon(uint64_t asn) override;
    void NoteFrame(const Datagram& datagram, uint16_t from, double clockUs) override;
    void NoteAck(uint16_t from, int16_t correctionUs) override;
    void NoteDeparture(const Datagram& datagram, bool acked) override;

  private:
    static constexpr double LATER_KEEP_ALIVE_S = 60; ///< once the drift is learnt

    void Scan();
    void Join(uint16_t timeSource, uint32_t joinMetric);
    void Leave();
    void SetTimeSource(uint16_t neighbor);
    void Correct(uint16_t from, double errorUs);
    void SendBeacon();

    /// Takes the sequence of a neighbour's beacon, if that is news, and passes it on soon.
    void FollowSequence(const Beacon& beacon, uint16_t from);

    /// Sets when the next keep-alive is due, counting from now.
    void DeferKeepAlive();

    /// Sends a keep-alive or leaves if it is time to, and sets the alarm for when it may be.
    void Watch();

    detail::DriftingClock m_clock;     ///< the node's
    uint16_t m_timeSource{NO_ADDRESS}; ///< whose clock it follows
    uint16_t m_learntFrom{NO_ADDRESS}; ///< the last such node, to whose clock its drift is fitted
    uint16_t m_parent{NO_ADDRESS};     ///< the routing protocol's
    uint16_t m_lastBeaconFrom{NO_ADDRESS}; ///< of those nearer to the gateway
    uint32_t m_joinMetric{0};              ///< the node's
    double m_intervalS{0};      ///< of the routing protocol's advertisements; 0 while it makes none
    uint64_t m_scanSeed{0};     ///< of the channels that it tries
    double m_scanningSinceS{0}; ///< when it began to
    double m_correctedS{0};     ///< when the clock last was
    double m_keepAliveDueS{0};  ///< when the next is to be sent
    bool m_awaitsFirstParent{false}; ///< it began joined, and has learnt its drift from that parent
    bool m_hasRefusedMetric{false};  ///< of any beacon
    std::set<uint16_t> m_heard;      ///< neighbours, where beacons must share a cell with theirs

    detail::Alarm m_beaconAlarm; ///< for the next
    detail::Alarm m_watchAlarm;  ///< not moved at each correction, but checked when it rings
};

NS_OBJECT_ENSURE_REGISTERED(BeaconsSync);

TypeId
BeaconsSync::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::tsch::BeaconsSync")
                                          .SetParent<Sync>()
                                          .SetGroupName("Tsch")
                                          .AddConstructor<BeaconsSync>());
    return tid;
}

void
BeaconsSync::Start(bool isFirstBoot, uint16_t parent, uint32_t depth)
{
    if (isFirstBoot)
    {
        m_clock.SetDrift(m_random.GetBetween(-m_driftPpm, m_driftPpm));
    }
    if (!m_mac->GetProfile().IsRoot() &&
        !(isFirstBoot && m_beginning == JOINED && parent != NO_ADDRESS))
    {
        Scan();
        return;
    }
    if (m_wiredPeer)
    {
        m_clock = static_cast<const BeaconsSync*>(m_wiredPeer)->m_clock;
    }
    else
    {
        // A lone gateway that restarts has lost the old slots' timing, so everybody must join anew.
        m_clock.Reset(GetNowS(), isFirstBoot ? 0 : GetClockUs() + 1e6);
    }
    Join(parent, depth);
}

void
BeaconsSync::AssumeLongJoined(double networkRatePpm)
{
    if (m_timeSource == NO_ADDRESS)
    {
        return;
    }
    if (m_learnsDrift)
    {
        m_clock.LearnAtOnce(networkRatePpm, FastRandom(Scramble(FastRandom(m_random).GetBits())));
    }
    m_awaitsFirstParent = m_isRouted;
    // The keep-alives of a network that has run for long do not all fall due together.
    DeferKeepAlive();
    m_keepAliveDueS -=
        m_keepAliveDueS < HUGE_VAL ? (m_keepAliveDueS - GetNowS()) * m_random.GetUniform() : 0;
}

void
BeaconsSync::Stop()
{
    m_awaitsFirstParent = false;
    m_heard.clear();
    m_beaconAlarm.Cancel();
    m_watchAlarm.Cancel();
    m_timeSource = m_learntFrom = m_parent = m_lastBeaconFrom = NO_ADDRESS;
    m_intervalS = 0;
}

void
BeaconsSync::Scan()
{
    m_scanSeed = m_random.GetBits();
    m_scanningSinceS = GetNowS();
    NS_LOG_INFO(m_mac->Name(m_mac->GetAddress()) << " scans for beacons");
    m_mac->SetState(Mac::SCANNING);
}

uint8_t
BeaconsSync::GetScanChannel(uint64_t asn) const
{
    const uint64_t second = (asn * m_mac->GetTemplate().slotUs + m_scanSeed % 1000000) / 1000000;
    if (m_mac->GetCensus())
    {
        // The network may have left the channels that it knows, which each miss makes likelier.
        constexpr double WIDENING_S = 800;
        const double wideShare = std::min((second - m_scanningSinceS) / WIDENING_S, 0.75);
        if (UniformAt(~m_scanSeed, second) < wideShare)
        {
            return FIRST_CHANNEL + UniformAt(m_scanSeed, second) * CHANNEL_COUNT;
        }
    }
    const HoppingSequence& hopping = m_mac->GetHopping();
    if (!m_joinHopping.empty() && hopping.GetFromAsn() == 0)
    {
        return m_joinHopping[UniformAt(m_scanSeed, second) * m_joinHopping.size()];
    }
    return hopping.GetChannel(UniformAt(m_scanSeed, second) * hopping.GetLength(), 0);
}

void
BeaconsSync::Join(uint16_t timeSource, uint32_t joinMetric)
{
    const bool isGateway = m_mac->GetProfile().IsRoot();
    m_joinMetric = joinMetric;
    m_mac->SetState(Mac::JOINED);
    NS_LOG_INFO(m_mac->Name(m_mac->GetAddress())
                << " has the network's time, with a join metric of " << joinMetric);
    m_user->NoteJoined();
    if (!m_mac->GetProfile().IsLeaf())
    {
        m_beaconAlarm.Set(isGateway ? 0 : m_random.GetBetween(0, m_periodS),
                          [this] { SendBeacon(); });
    }
    if (!isGateway)
    {
        m_correctedS = GetNowS();
        SetTimeSource(timeSource);
    }
    if (joinMetric == 1)
    {
        m_user->NoteGateway(timeSource);
    }
}

void
BeaconsSync::Leave()
{
    m_mac->WhenIdle([this] {
        if (m_mac->GetState() == Mac::JOINED)
        {
            NS_LOG_INFO(m_mac->Name(m_mac->GetAddress())
                        << " leaves the network, " << GetNowS() - m_correctedS
                        << " s after its last time correction");
            Stop();
            Scan();
            m_user->NoteLeaving();
        }
    });
}

void
BeaconsSync::SetTimeSource(uint16_t neighbor)
{
    if (std::exchange(m_timeSource, neighbor) != neighbor)
    {
        if (neighbor != NO_ADDRESS && std::exchange(m_learntFrom, neighbor) != neighbor)
        {
            m_clock.Reset(GetNowS(), GetClockUs());
        }
        NS_LOG_INFO(m_mac->Name(m_mac->GetAddress())
                    << " takes its time from " << m_mac->Name(neighbor));
        m_user->NoteTimeSource(neighbor);
        DeferKeepAlive();
        m_watchAlarm.Set(0, [this] { Watch(); }); // not at once, as it may empty the caller
    }
}

void
BeaconsSync::FollowParent(uint16_t parent)
{
    if (parent != NO_ADDRESS && std::exchange(m_awaitsFirstParent, false))
    {
        m_learntFrom = parent;
    }
    // Without a parent it takes no time, or nodes that are cut off would keep each other for ever.
    SetTimeSource(m_parent = parent);
}

void
BeaconsSync::Advertise(uint32_t joinMetric, double intervalS)
{
    m_joinMetric = intervalS > 0 ? joinMetric : m_joinMetric;
    m_intervalS = intervalS;
}

void
BeaconsSync::SendBeacon()
{
    const double spacingS = m_user->GetBeaconSpacingS();
    if ((!m_isRouted || m_intervalS > 0) && spacingS < HUGE_VAL &&
        !(m_skipsWhenBusy && m_mac->GetQueueLength() > 0))
    {
        m_mac->SendBeacon();
    }
    const double periodS =
        std::max(m_intervalS > 0 ? std::min(m_intervalS, m_periodS) : m_periodS,
                 spacingS < HUGE_VAL ? spacingS * (m_heard.size() + 1) / MEAN_GAP_SHARE : 0);

    m_beaconAlarm.Set(periodS * m_random.GetBetween(0.75, 1), [this] { SendBeacon(); });
}

Ptr<const FrameBody>
BeaconsSync::MakeBeacon(uint64_t asn)
{
    return Create<Beacon>(asn, std::min(m_joinMetric, 255U), m_mac->GetSharedSequence());
}

void
BeaconsSync::NoteFrame(const Datagram& datagram, uint16_t from, double clockUs)
{
    const auto* beacon = datagram.content == Content::BEACON
                             ? static_cast<const Beacon*>(PeekPointer(datagram.body))
                             : nullptr;
    const bool isNearEnough = beacon && beacon->joinMetric + 1U < m_joinMetricLimit;
    if (m_mac->GetState() == Mac::SCANNING)
    {
        m_hasRefusedMetric |= beacon && !isNearEnough;
        if (isNearEnough)
        {
            m_clock.Reset(GetNowS(), clockUs);
            m_mac->AdoptSequence(beacon->hopping);
            Join(from, beacon->joinMetric + 1);
        }
        return;
    }
    if (beacon && beacon->joinMetric == 0)
    {
        m_user->NoteGateway(from);
    }
    if (m_user->GetBeaconSpacingS() > 0)
    {
        m_heard.insert(from);
    }
    Correct(from, clockUs - GetClockUs());
    if (beacon && beacon->hopping)
    {
        FollowSequence(*beacon, from);
    }
    if (beacon && from == m_timeSource && !m_isRouted)
    {
        // Nodes that take time from each other in a ring count up to the limit, and leave.
        m_joinMetric = beacon->joinMetric + 1;
        if (!isNearEnough)
        {
            Leave();
        }
    }
    else if (beacon && beacon->joinMetric < m_joinMetric)
    {
        m_lastBeaconFrom = from;
    }
}

void
BeaconsSync::FollowSequence(const Beacon& beacon, uint16_t from)
{
    const uint64_t knownAsn = m_mac->GetHopping().GetFromAsn();
    const uint64_t heardAsn = beacon.hopping->GetFromAsn();
    if (!m_mac->GetCensus())
    {
        // Without a slot from which it holds, only the time source's is known to be the newer.
        m_mac->AdoptSequence(from == m_timeSource ? beacon.hopping : nullptr);
        return;
    }
    if (heardAsn > knownAsn && !m_mac->GetProfile().IsRoot())
    {
        m_mac->AdoptSequence(beacon.hopping);
        if (!m_mac->GetProfile().IsLeaf())
        {
            constexpr double SOON_S = 4;
            m_beaconAlarm.Set(m_random.GetBetween(0, std::min(SOON_S, m_periodS)),
                              [this] { SendBeacon(); });
        }
    }
}

void
BeaconsSync::NoteAck(uint16_t from, int16_t correctionUs)
{
    const double mostUs = m_mac->GetTemplate().rxWaitUs / 4.0;
    Correct(from, -std::clamp<double>(correctionUs, -mostUs, mostUs));
}

void
BeaconsSync::Correct(uint16_t from, double errorUs)
{
    if (from == m_parent)
    {
        SetTimeSource(from);
    }
    if (from == m_timeSource)
    {
        m_clock.Correct(m_correctedS = GetNowS(), errorUs, m_learnsDrift);
        DeferKeepAlive();
    }
}

void
BeaconsSync::DeferKeepAlive()
{
    const double timeoutS = m_keepAliveS.value_or(
        m_clock.HasLearnt() && !m_awaitsFirstParent ? LATER_KEEP_ALIVE_S : FIRST_KEEP_ALIVE_S);
    m_keepAliveDueS = timeoutS > 0
                          ? GetNowS() + std::max(timeoutS * m_random.GetBetween(0.9, 1), 0.01)
                          : HUGE_VAL;
}

void
BeaconsSync::Watch()
{
    const double leaveS = m_leaveAfterS > 0 ? m_correctedS + m_leaveAfterS : HUGE_VAL;
    if (GetNowS() >= leaveS)
    {
        Leave();
        return;
    }
    if (GetNowS() >= m_keepAliveDueS)
    {
        // Any frame to it brings a correction.
        if (m_timeSource != NO_ADDRESS && m_mac->GetQueueLength(m_timeSource) == 0)
        {
            m_mac->SendControl(Content::KEEP_ALIVE, nullptr, m_timeSource);
        }
        DeferKeepAlive();
    }
    if (const double nextS = std::min(leaveS, m_keepAliveDueS); nextS < HUGE_VAL)
    {
        m_watchAlarm.Set(std::max(nextS - GetNowS(), 1e-6), [this] { Watch(); });
    }
}

void
BeaconsSync::NoteDeparture(const Datagram& datagram, bool acked)
{
    if (auto* census = m_mac->GetCensus();
        census && census->TakeIsOverdue(m_mac->GetNowNs()) && m_timeSource != NO_ADDRESS)
    {
        m_mac->SendControl(Content::KEEP_ALIVE, nullptr, m_timeSource);
    }
    if (datagram.content == Content::KEEP_ALIVE && !acked && m_lastBeaconFrom != NO_ADDRESS &&
        m_lastBeaconFrom != m_timeSource && m_timeSource != NO_ADDRESS)
    {
        SetTimeSource(std::exchange(m_lastBeaconFrom, NO_ADDRESS));
        m_mac->SendControl(Content::KEEP_ALIVE, nullptr, m_timeSource);
    }
}

} // namespace ns3::tsch
