// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-markov-chain.h"
#include "ns3/tsch-timing.h"
#include "ns3/tsch-wifi-link.h"
#include "ns3/tsch-wifi-masks.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>

namespace ns3::tsch
{

/// One Wi-Fi access point: when it has traffic, and on which channel. A WifiLink sends the frames.
class WifiInterference : public BurstInterference
{
  public:
    /// Which WifiLink sends the frames.
    enum Model
    {
        BURSTS,
        STACK
    };

    /// How much it leaks beside its channel.
    enum Leakage
    {
        LIMIT,
        CLEAN
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    void Configure() override;
    int64_t AssignStreams(int64_t stream) override;

    bool NeedsSpectrum() const override
    {
        return true;
    }

    double GetTxPowerDbm() const override
    {
        return m_heardAtDbm.empty() ? m_txPowerDbm : 0;
    }

    bool IsEverywhere() const override
    {
        return !m_heardAtDbm.empty();
    }

    bool NeedsChannel() const override
    {
        return m_model == STACK;
    }

    Ptr<CarrierSense> GetSense() const override
    {
        return m_link->GetSense();
    }

  private:
    static constexpr int64_t LINK_STREAMS = 100; ///< more than the stack's two devices use
    /// 100 time units, on a clock 20 ppm slow, so that beacons pass through every part of a slot.
    static constexpr uint32_t BEACON_INTERVAL_NS = 102402048;

    void DoStart() override;
    double GetMask(double offsetMhz) const override;
    double GetMaskOf(const Burst& burst, double offsetMhz) const override;

    bool IsWifi() const override
    {
        return true;
    }

    void SendBeacon(uint32_t network);

    /// Sends a management frame if told to, and schedules the next.
    void Manage(bool sends);

    void ScheduleArrival();
    void Toggle();
    void StepChannel(size_t state);
    bool IsSwitchedOn() const;

    uint8_t m_channel;                ///< at first
    double m_loadBps;                 ///< offered while active
    double m_txPowerDbm;              ///< of both ends
    Model m_model;                    ///< which link
    Leakage m_leakage;                ///< which mask
    bool m_beacons;                   ///< whether it sends them
    uint32_t m_beaconBytes;           ///< with header and FCS
    uint32_t m_networks;              ///< that each send beacons
    double m_managementRate;          ///< frames a second, as a mean over all time
    uint32_t m_managementBytes;       ///< with header and FCS
    double m_spellS;                  ///< mean length of a spell of management frames
    double m_spellShare;              ///< of the time that such spells take
    NumberList m_heardAtDbm;          ///< at every node, if it has no place
    uint32_t m_rateMbps;              ///< data rate, where 5 stands for 5.5
    uint32_t m_packetBytes;           ///< payload of a frame
    std::optional<double> m_meanOnS;  ///< mean time with traffic
    std::optional<double> m_meanOffS; ///< mean time without
    NumberTable m_active;             ///< start and stop in seconds
    NumberTable m_channelChanges;     ///< time in seconds and channel
    NumberList m_channels;            ///< states of the channel's chain
    std::string m_transitions;        ///< of the channel's chain
    uint32_t m_dwell;                 ///< slots between steps of that chain

    Ptr<WifiLink> m_link;               ///< sends the frames
    int64_t m_linkStream{0};            ///< its first random stream
    MarkovChain m_chain;                ///< changes the channel
    FastRandom m_arrivals;              ///< draws the traffic
    std::array<int64_t, 64> m_gapsNs{}; ///< between its next packets
    size_t m_gapsUsed{0};               ///< modulo their number
    FastRandom m_activity;              ///< draws on and off times
    FastRandom m_hops;                  ///< drives the chain
    FastRandom m_spells;                ///< draws management frames
    double m_spellLeftS{0};             ///< of the current spell
    size_t m_arrival{0};                ///< the timer of a packet
    bool m_on{true};                    ///< state of the on/off process
};

NS_OBJECT_ENSURE_REGISTERED(WifiInterference);

TypeId
WifiInterference::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::WifiInterference")
            .SetParent<BurstInterference>()
            .SetGroupName("Tsch")
            .AddConstructor<WifiInterference>()
            .AddAttribute("Channel",
                          "Wi-Fi channel",
                          UintegerValue(6),
                          MakeUintegerAccessor(&WifiInterference::m_channel),
                          MakeUintegerChecker<uint8_t>(1, 13))
            .AddAttribute("Load",
                          "Poisson traffic while active; 0 for an idle access point [b/s]",
                          DoubleValue(5e6),
                          MakeDoubleAccessor(&WifiInterference::m_loadBps),
                          MakeDoubleChecker<double>(0, 1e8))
            .AddAttribute("TxPower",
                          "Transmit power [dBm]",
                          DoubleValue(20),
                          MakeDoubleAccessor(&WifiInterference::m_txPowerDbm),
                          MakeDoubleChecker<double>(-60, 36))
            .AddAttribute("Model",
                          "bursts has 802.11g's mask and airtime; stack is ns-3's whole 802.11g",
                          EnumValue(BURSTS),
                          MakeEnumAccessor<Model>(&WifiInterference::m_model),
                          MakeEnumChecker(BURSTS, "bursts", STACK, "stack"))
            .AddAttribute("Mask",
                          "Leakage beside the channel: limit is the most that 802.11 allows, and "
                          "clean a bench transmitter's",
                          EnumValue(LIMIT),
                          MakeEnumAccessor<Leakage>(&WifiInterference::m_leakage),
                          MakeEnumChecker(LIMIT, "limit", CLEAN, "clean"))
            .AddAttribute(
                "Beacons",
                "Whether it sends a beacon at 1 Mb/s every 102.4 ms, with or without traffic",
                BooleanValue(false),
                MakeBooleanAccessor(&WifiInterference::m_beacons),
                MakeBooleanChecker())
            .AddAttribute("BeaconSize",
                          "A beacon with its header and FCS [bytes]",
                          UintegerValue(250),
                          MakeUintegerAccessor(&WifiInterference::m_beaconBytes),
                          MakeUintegerChecker<uint32_t>(50, 2300))
            .AddAttribute("Networks",
                          "Networks on this channel that each send such beacons",
                          UintegerValue(1),
                          MakeUintegerAccessor(&WifiInterference::m_networks),
                          MakeUintegerChecker<uint32_t>(1, 32))
            .AddAttribute("Management",
                          "Further management frames at 1 Mb/s, such as probes, as a mean over all "
                          "time [packets/s]",
                          DoubleValue(0),
                          MakeDoubleAccessor(&WifiInterference::m_managementRate),
                          MakeDoubleChecker<double>(0, 2000))
            .AddAttribute("ManagementSize",
                          "Such a frame with its header and FCS [bytes]",
                          UintegerValue(200),
                          MakeUintegerAccessor(&WifiInterference::m_managementBytes),
                          MakeUintegerChecker<uint32_t>(50, 2300))
            .AddAttribute("Spell",
                          "Mean of the exponential spells in which those frames come [s]",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&WifiInterference::m_spellS),
                          MakeDoubleChecker<double>(1e-3, 1e5))
            .AddAttribute("SpellShare",
                          "The share of time that such spells take; 1 for a steady stream",
                          DoubleValue(0.25),
                          MakeDoubleAccessor(&WifiInterference::m_spellShare),
                          MakeDoubleChecker<double>(1e-3, 1))
            .AddAttribute("HeardAt",
                          "In place of position and tx_power: every node hears each frame at one "
                          "of these powers, drawn at random [dBm]",
                          NumbersValue(),
                          MakeNumbersAccessor(&WifiInterference::m_heardAtDbm),
                          MakeRealsChecker(Shape::LIST, -120, 0))
            .AddAttribute("PhyRate",
                          "Data rate: 1, 2, 5 for 5.5, or 11 of 802.11b, or 6, 9, 12, 18, 24, 36, "
                          "48 or 54 [Mb/s]",
                          UintegerValue(54),
                          MakeUintegerAccessor(&WifiInterference::m_rateMbps),
                          MakeUintegerChecker<uint32_t>(1, 54))
            .AddAttribute("Payload",
                          "Payload of a frame [bytes]",
                          UintegerValue(1500),
                          MakeUintegerAccessor(&WifiInterference::m_packetBytes),
                          MakeUintegerChecker<uint32_t>(20, 2296))
            .AddAttribute("MeanOn",
                          "Mean of the exponential times with traffic; by default always on [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&WifiInterference::m_meanOnS),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7))
            .AddAttribute("MeanOff",
                          "Mean of the exponential times without traffic [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&WifiInterference::m_meanOffS),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7))
            .AddAttribute("Active",
                          "Pairs of start and stop outside which it is silent [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&WifiInterference::m_active),
                          MakeRealsChecker(Shape::TABLE, 0, 1e9))
            .AddAttribute("ChannelChanges",
                          "Pairs of a time in seconds and the channel from then on",
                          NumbersValue(),
                          MakeNumbersAccessor(&WifiInterference::m_channelChanges),
                          MakeRealsChecker(Shape::TABLE, 0, 1e9))
            .AddAttribute(
                "Channels",
                "Channels that a Markov chain moves between, from a random one; replaces channel",
                NumbersValue(),
                MakeNumbersAccessor(&WifiInterference::m_channels),
                MakeIntegersChecker(Shape::LIST, 1, 13))
            .AddAttribute("Transitions",
                          "slow, fast, or a matrix with a row for each of channels",
                          StringValue("slow"),
                          MakeStringAccessor(&WifiInterference::m_transitions),
                          MakeStringChecker())
            .AddAttribute("Dwell",
                          "Time between steps of that chain [slots]",
                          UintegerValue(500),
                          MakeUintegerAccessor(&WifiInterference::m_dwell),
                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

void
WifiInterference::Configure()
{
    BurstInterference::Configure();
    if (std::ranges::count(std::array{1U, 2U, 5U, 11U, 6U, 9U, 12U, 18U, 24U, 36U, 48U, 54U},
                           m_rateMbps) == 0)
    {
        throw ConfigError("interference.phy_rate",
                          "802.11b has 1, 2, 5.5 and 11 Mb/s, and 802.11g has 6, 9, 12, 18, 24, "
                          "36, 48 and 54 Mb/s, not ",
                          m_rateMbps);
    }
    if (m_loadBps < 1e3 && (m_loadBps > 0 || !(m_beacons || m_managementRate > 0)))
    {
        throw ConfigError(
            "interference.load",
            "must be at least 1 kb/s, or 0 with beacons: true; give a unit, as in 5 Mb/s");
    }
    if (m_model == STACK && IsEverywhere())
    {
        throw ConfigError("interference.model",
                          "ns-3's stack needs a place, and heard_at has none; use bursts");
    }
    if (m_meanOnS.has_value() != m_meanOffS.has_value())
    {
        throw ConfigError("interference", "give both mean_on and mean_off, or neither");
    }
    for (const NumberList& span : m_active)
    {
        if (span.size() != 2 || span[0] >= span[1])
        {
            throw ConfigError("interference.active",
                              "expected pairs [start, stop] with start before stop");
        }
    }
    for (const NumberList& change : m_channelChanges)
    {
        if (change.size() != 2 || change[1] < 1 || change[1] > 13 ||
            change[1] != std::floor(change[1]))
        {
            throw ConfigError("interference.channel_changes",
                              "expected pairs [time, channel] with channels 1 to 13");
        }
    }
    if (!m_channels.empty())
    {
        if (!m_channelChanges.empty())
        {
            throw ConfigError("interference.channels",
                              "the channel changes by a chain or at set times, not both");
        }
        m_chain = MarkovChain(m_transitions, m_channels.size());
    }
}

int64_t
WifiInterference::AssignStreams(int64_t stream)
{
    m_linkStream = stream + BurstInterference::AssignStreams(stream);
    return m_linkStream + LINK_STREAMS - stream;
}

void
WifiInterference::DoStart()
{
    FastRandom seeds(m_seed);
    for (FastRandom* random : {&m_arrivals, &m_activity, &m_hops})
    {
        *random = FastRandom(seeds.GetBits());
    }
    if (!m_channels.empty())
    {
        const size_t state = m_hops.GetBelow(m_channels.size());
        m_channel = m_channels[state];
        Simulator::Schedule(MicroSeconds(m_dwell * m_slotUs),
                            &WifiInterference::StepChannel,
                            this,
                            state);
    }
    // By name, so that programs without the stack need not load ns-3's large Wi-Fi library.
    m_link =
        ObjectFactory(m_model == STACK ? "ns3::tsch::WifiStackLink" : "ns3::tsch::WifiBurstsLink")
            .Create<WifiLink>();
    m_link->Open({this,
                  m_rateMbps,
                  m_packetBytes,
                  m_channel,
                  m_linkStream,
                  detail::GetWifiSkirt(m_leakage == CLEAN),
                  m_heardAtDbm});

    // Like active, the changes count from time 0, even if the network starts later.
    std::ranges::stable_sort(m_channelChanges, {}, [](const NumberList& change) {
        return change[0];
    });
    for (const NumberList& change : m_channelChanges)
    {
        Simulator::Schedule(std::max(Seconds(change[0]) - Simulator::Now(), Time(0)),
                            &WifiLink::SetChannel,
                            m_link,
                            static_cast<uint8_t>(change[1]));
    }
    if (m_meanOnS)
    {
        m_on = m_activity.GetUniform() * (*m_meanOnS + *m_meanOffS) >= *m_meanOnS;
        Toggle();
    }
    if (m_loadBps > 0)
    {
        m_arrival = GetClock().Add([this] {
            if (m_on && IsSwitchedOn())
            {
                m_link->Send();
            }
            ScheduleArrival();
        });
        ScheduleArrival();
    }
    for (uint32_t network = 0; m_beacons && network < m_networks; ++network)
    {
        Simulator::Schedule(NanoSeconds(FastRandom(seeds.GetBits()).GetBelow(BEACON_INTERVAL_NS)),
                            &WifiInterference::SendBeacon,
                            this,
                            network);
    }
    if (m_managementRate > 0)
    {
        m_spells = FastRandom(Scramble(m_seed));
        m_spellLeftS = m_spells.GetUniform() < m_spellShare ? m_spells.GetExponential(m_spellS) : 0;
        Manage(false);
    }
}

double
WifiInterference::GetMask(double offsetMhz) const
{
    return detail::GetWifiMask(WifiLink::WIDTH_MHZ, offsetMhz, m_leakage == CLEAN);
}

double
WifiInterference::GetMaskOf(const Burst& burst, double offsetMhz) const
{
    return detail::GetWifiMask(burst.widthMhz, offsetMhz, m_leakage == CLEAN);
}

void
WifiInterference::SendBeacon(uint32_t network)
{
    constexpr uint32_t CLOCKS_APART_NS =
        500; // 5 ppm, so that the networks' beacons pass each other
    if (IsSwitchedOn())
    {
        m_link->SendBeacon(m_beaconBytes);
    }
    Simulator::Schedule(NanoSeconds(BEACON_INTERVAL_NS + network * CLOCKS_APART_NS),
                        &WifiInterference::SendBeacon,
                        this,
                        network);
}

void
WifiInterference::Manage(bool sends)
{
    constexpr double LONGEST_WAIT_S =
        100; // after which it draws on, so that rare frames cost no long loop
    if (sends && IsSwitchedOn())
    {
        m_link->SendBeacon(m_managementBytes);
    }
    double waitS = 0;
    double gapS = m_spells.GetExponential(m_spellShare / m_managementRate);
    while (gapS > m_spellLeftS && waitS < LONGEST_WAIT_S)
    {
        gapS -= m_spellLeftS;
        waitS += m_spellLeftS + m_spells.GetExponential(m_spellS * (1 / m_spellShare - 1));
        m_spellLeftS = m_spells.GetExponential(m_spellS);
    }
    const bool isDue = gapS <= m_spellLeftS;
    m_spellLeftS -= isDue ? gapS : 0;
    Simulator::Schedule(Seconds(waitS + (isDue ? gapS : 0)),
                        &WifiInterference::Manage,
                        this,
                        isDue);
}

[[gnu::flatten]] void
WifiInterference::ScheduleArrival()
{
    // Drawn ahead, since the order of the timers would otherwise wait for each logarithm.
    if (m_gapsUsed == 0)
    {
        const double meanS = 8.0 * m_packetBytes / m_loadBps;
        for (int64_t& gapNs : m_gapsNs)
        {
            gapNs = static_cast<int64_t>(1e9 * m_arrivals.GetExponential(meanS) + 0.5);
        }
    }
    const int64_t gapNs = m_gapsNs[m_gapsUsed];
    m_gapsUsed = (m_gapsUsed + 1) % m_gapsNs.size();
    GetClock().Schedule(m_arrival, NanoSeconds(gapNs));
}

void
WifiInterference::Toggle()
{
    GetClock().CatchUp();
    m_on = !m_on;
    Simulator::Schedule(Seconds(m_activity.GetExponential(m_on ? *m_meanOnS : *m_meanOffS)),
                        &WifiInterference::Toggle,
                        this);
}

void
WifiInterference::StepChannel(size_t state)
{
    const size_t next = m_chain.Step(state, m_hops.GetUniform());
    if (m_channels[next] != m_channels[state])
    {
        m_link->SetChannel(m_channels[next]);
    }
    Simulator::Schedule(MicroSeconds(m_dwell * m_slotUs),
                        &WifiInterference::StepChannel,
                        this,
                        next);
}

bool
WifiInterference::IsSwitchedOn() const
{
    auto holdsNow = [this](const NumberList& span) {
        const double now = GetClock().Now().GetSeconds();
        return span[0] <= now && now < span[1];
    };
    return m_active.empty() || std::ranges::any_of(m_active, holdsNow);
}

} // namespace ns3::tsch
