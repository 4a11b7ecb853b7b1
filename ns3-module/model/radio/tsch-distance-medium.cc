// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/node.h"
#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-error-curve.h"
#include "ns3/tsch-foreign-air.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-receive-filter.h"

#include <algorithm>
#include <map>

namespace ns3::tsch
{

/// The collision radio's slots, with delivery and capture from received power.
class DistanceMedium : public CollisionMedium, public LinkBudget
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = AddAttributes(TypeId("ns3::tsch::DistanceMedium")
                                              .SetParent<CollisionMedium>()
                                              .SetGroupName("Tsch")
                                              .AddConstructor<DistanceMedium>());
        return tid;
    }

    void AssignLayoutStream(int64_t stream) override
    {
        SeedLastingFading(stream);
    }

    std::vector<std::string> GetWarnings(const Network& network) const override
    {
        return WarnOfLinks(network);
    }

    bool KnowsOdds() const override
    {
        return CollisionMedium::KnowsOdds() && !m_fadingModel && m_foreign.IsEmpty();
    }

    const PerChannel<double>& GetOdds(uint32_t sender) override
    {
        return GetLinkOdds(sender, GetUsualReceiver(sender));
    }

    const Adjacency* GetAudience() const override
    {
        return &m_audience;
    }

    bool NeedsEveryListen() const override
    {
        return false;
    }

    void AddInterference(Ptr<Interference> interference) override;
    void Transmit(uint32_t node, uint8_t channel, const Frame& data) override;
    void TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data) override;
    const Adjacency& Configure(const Network& network) override;
    void Start() override;
    int64_t AssignStreams(int64_t stream) override;
    const PerChannel<double>& GetLinkOdds(uint32_t sender, uint32_t receiver) override;
    void SetMoving(const std::vector<uint32_t>& nodes) override;

  private:
    /// Up to so many nodes, a table gives the path between any two.
    static constexpr size_t MOST_TABLED_NODES = 512;

    /// The share of a frame that passes a receiver's filter, by channels above plus CHANNEL_COUNT.
    using Leakage = std::array<double, 2 * CHANNEL_COUNT>;

    /// How a node hears another.
    struct Path
    {
        uint32_t sender;                ///< node index
        float snr;                      ///< without multipath; below 0 if an end moves
        const PerChannel<float>* fades; ///< its multipath; null until needed
    };

    /// A sender's chances on clean air, for the link and length of its last frame.
    struct Chances
    {
        PerChannel<double> odds;             ///< of such a frame
        std::pair<uint32_t, uint32_t> of;    ///< the receiver and the bytes that they hold for
        uint32_t lastBytes{MAX_FRAME_BYTES}; ///< of the last data frame
    };

    const Transmission* Pick(uint32_t listener, uint8_t channel) override;
    bool IsDisturbedFrom(uint32_t node, const Vector& place) const override;
    bool MeasuresPower(uint32_t node, uint8_t channel, int64_t startUs, bool isCca) override;
    void DoDispose() override;

    /// Lets Wi-Fi defer to a frame and its ACK. A slot is judged at its end, so both are taken as
    /// sent.
    void Announce(uint8_t channel, const Frame& data);

    void FindPaths();
    Vector GetPosition(uint32_t node) const;

    /// @return a sender's power over a listener's noise, for a path that loses nothing
    double GetSnrPerGain(uint32_t sender, uint32_t listener) const
    {
        return HasUnequalRadios() ? m_snrPerGain * FromDb(GetAdvantageDb(sender, listener))
                                  : m_snrPerGain;
    }

    /// @return a sender's power over the noise, without fading over time
    double GetSnr(Path& path, uint32_t listener, uint8_t channel);

    Adjacency m_audience;                         ///< who can decode whom
    std::vector<uint32_t> m_moving;               ///< nodes that do
    std::vector<Ptr<MobilityModel>> m_mobility;   ///< by node; null if it stands still
    std::vector<std::vector<Path>> m_paths;       ///< by listener, all above the floor
    std::vector<Path*> m_table;                   ///< by listener and sender, in a small network
    std::deque<PerChannel<float>> m_fades;        ///< of the paths that have carried a frame
    std::vector<Chances> m_chances;               ///< by sender
    std::map<Chip::Kind, Leakage> m_chipLeakages; ///< of the chips in use
    std::vector<const Leakage*> m_leakages;       ///< by listener
    detail::ForeignAir m_foreign;                 ///< the interferers whose strength counts
    double m_snrPerGain{0};                       ///< transmit power over the noise
};

NS_OBJECT_ENSURE_REGISTERED(DistanceMedium);

void
DistanceMedium::AddInterference(Ptr<Interference> interference)
{
    const auto bursts = DynamicCast<BurstInterference>(interference);
    if (bursts && bursts->NeedsChannel())
    {
        throw ConfigError("interference.model",
                          "ns-3's stack needs radio: spectrum; on this radio use bursts");
    }
    if (const auto recording = DynamicCast<RecordedInterference>(interference))
    {
        m_foreign.Add(recording);
    }
    else if (bursts && (bursts->NeedsSpectrum() || m_premises))
    {
        m_foreign.Add(bursts);
    }
    else
    {
        CollisionMedium::AddInterference(interference);
    }
}

void
DistanceMedium::DoDispose()
{
    m_foreign.Dispose();
    CollisionMedium::DoDispose();
}

void
DistanceMedium::Announce(uint8_t channel, const Frame& data)
{
    if (m_foreign.IsEmpty())
    {
        return;
    }
    const int64_t startUs = m_asn * m_times.slotUs + m_times.GetFrameStartUs();
    const int64_t airtimeUs = GetAirtimeUs(data.GetSize());
    m_foreign.Announce(data.source, channel, startUs, airtimeUs);
    if (data.destination != BROADCAST_ADDRESS)
    {
        constexpr uint32_t USUAL_ACK_BYTES = 15;
        m_foreign.Announce(data.destination,
                           channel,
                           startUs + airtimeUs + m_times.GetAckStartUs(),
                           GetAirtimeUs(USUAL_ACK_BYTES));
    }
}

void
DistanceMedium::Transmit(uint32_t node, uint8_t channel, const Frame& data)
{
    Announce(channel, data);
    CollisionMedium::Transmit(node, channel, data);
}

void
DistanceMedium::TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data)
{
    Announce(channel, data);
    CollisionMedium::TransmitIfClear(node, channel, data);
}

bool
DistanceMedium::MeasuresPower(uint32_t node, uint8_t channel, int64_t startUs, bool isCca)
{
    // As on the spectrum radio: the lowest level of LrWpanPhy, and the highest that a CCA may pass.
    constexpr double LOWEST_OVER_SENSITIVITY_DB = 10;
    constexpr double CCA_THRESHOLD_DBM = -75;
    if (m_foreign.IsEmpty())
    {
        return false;
    }
    const double overSensitivityDb =
        ToDb(m_foreign.Measure(node, channel, startUs)) + GetNoiseDbm() - GetSensitivityDbm();
    return overSensitivityDb > (isCca ? CCA_THRESHOLD_DBM - GetNodeRadio(node).sensitivityDbm
                                      : LOWEST_OVER_SENSITIVITY_DB);
}

const Adjacency&
DistanceMedium::Configure(const Network& network)
{
    CollisionMedium::Configure(network);
    m_foreign.Place(network.positions.front());
    m_reach = LayOutLinks(network);
    m_audience = FindAudience(network);
    m_moving.clear();
    return m_reach;
}

void
DistanceMedium::SetMoving(const std::vector<uint32_t>& nodes)
{
    m_moving = nodes;
    AllowMotion(nodes, m_audience);
    if (!m_paths.empty())
    {
        FindPaths();
    }
}

void
DistanceMedium::Start()
{
    CollisionMedium::Start();
    for (uint32_t node = 0; node < m_positions.size(); ++node)
    {
        const Chip::Kind chip = GetNodeRadio(node).chip;
        if (!m_chipLeakages.contains(chip))
        {
            const ReceiveFilter filter(Chip::Get(chip));
            for (int above = 1 - CHANNEL_COUNT; above < CHANNEL_COUNT; ++above)
            {
                m_chipLeakages[chip][above + CHANNEL_COUNT] = filter.GetLeakage(above);
            }
        }
        m_leakages.push_back(&m_chipLeakages[chip]);
    }
    m_snrPerGain = FromDb(GetTxPowerDbm() - GetNoiseDbm());
    m_chances.resize(m_positions.size());
    FindPaths();
    if (!m_foreign.IsEmpty())
    {
        m_foreign.Start({this,
                         m_fadingModel,
                         static_cast<uint32_t>(m_positions.size()),
                         m_times.slotUs,
                         GetFloorW() / DbmToWatts(GetNoiseDbm()),
                         [this](uint32_t node) { return GetPosition(node); }});
    }
}

void
DistanceMedium::FindPaths()
{
    constexpr double LOCK_DB = -5;
    const size_t count = m_positions.size();
    Adjacency audible =
        FindAudible(m_positions, std::min(ToDb(GetFloorW()) + 30, GetNoiseDbm() + LOCK_DB));
    m_mobility.assign(count, nullptr);
    for (uint32_t node : m_moving)
    {
        m_mobility[node] = GetDevice(node)->GetNode()->GetObject<MobilityModel>();
    }
    if (!m_moving.empty())
    {
        AllowMotion(m_moving, audible);
    }
    m_paths.assign(count, {});
    m_table.assign(count <= MOST_TABLED_NODES ? count * count : 0, nullptr);
    for (uint32_t node = 0; node < count; ++node)
    {
        m_paths[node].reserve(audible[node].size());
        for (uint32_t sender : std::exchange(audible[node], {}))
        {
            const float snr =
                m_mobility[node] || m_mobility[sender]
                    ? -1
                    : GetSnrPerGain(sender, node) *
                          FromDb(GetFlatGainDb(m_positions[sender], m_positions[node]));
            m_paths[node].push_back({sender, snr, nullptr});
            if (!m_table.empty())
            {
                m_table[node * count + sender] = &m_paths[node].back();
            }
        }
    }
}

Vector
DistanceMedium::GetPosition(uint32_t node) const
{
    return m_mobility[node] ? m_mobility[node]->GetPosition() : m_positions[node];
}

double
DistanceMedium::GetSnr(Path& path, uint32_t listener, uint8_t channel)
{
    if (path.snr < 0)
    {
        return GetSnrPerGain(path.sender, listener) *
               GetGains(GetPosition(path.sender), GetPosition(listener))[channel];
    }
    if (!m_multipathModel)
    {
        return path.snr;
    }
    if (!path.fades)
    {
        path.fades = &m_fades.emplace_back(
            m_multipathModel->GetGains(m_positions[path.sender], m_positions[listener]));
    }
    return path.snr * (*path.fades)[channel];
}

int64_t
DistanceMedium::AssignStreams(int64_t stream)
{
    // In the same places as on the spectrum radio, so that a run fades alike on both.
    return CollisionMedium::AssignStreams(stream) +
           (m_fadingModel ? m_fadingModel->AssignStreams(stream + 1) : 0);
}

const CollisionMedium::Transmission*
DistanceMedium::Pick(uint32_t listener, uint8_t channel)
{
    // The receiver locks on the strongest frame, and on any of several equals.
    const Transmission* strongest = nullptr;
    double signal = 0;
    double total = 1;
    const Leakage& leakage = *m_leakages[listener];
    auto hear = [&](Path& path, const Transmission& heard) {
        double power = GetSnr(path, listener, heard.channel) *
                       leakage[heard.channel - channel + CHANNEL_COUNT];
        if (m_fadingModel)
        {
            power *= m_fadingModel->GetGain(GetPosition(path.sender),
                                            GetPosition(listener),
                                            MicroSeconds(heard.startUs));
        }
        total += power;
        if (heard.channel == channel &&
            (power > signal ||
             (power == signal && strongest &&
              Draw(*heard.frame, 2, listener) < Draw(*strongest->frame, 2, listener))))
        {
            signal = power;
            strongest = &heard;
        }
    };
    if (m_table.empty())
    {
        for (Path& path : m_paths[listener])
        {
            if (const Transmission* heard = GetTransmission(path.sender))
            {
                hear(path, *heard);
            }
        }
    }
    else
    {
        for (const Transmission& heard : m_air)
        {
            if (Path* path = m_table[listener * m_paths.size() + heard.source])
            {
                hear(*path, heard);
            }
        }
    }
    if (!strongest)
    {
        return nullptr;
    }
    const uint32_t bits = (strongest->endUs - strongest->startUs) / 4;
    if (!strongest->frame->isAck)
    {
        m_chances[strongest->source].lastBytes = bits / 8 - 6;
    }
    const double rest = std::max(total - signal, 1.0);
    double chance = GetSuccessChance(signal / rest, bits);
    if (chance > 0 && !m_foreign.IsEmpty())
    {
        chance = m_foreign.GetChance(listener,
                                     channel,
                                     strongest->startUs,
                                     strongest->endUs,
                                     signal,
                                     rest);
    }
    return chance == 1 || Draw(*strongest->frame, 1, listener) < chance ? strongest : nullptr;
}

bool
DistanceMedium::IsDisturbedFrom(uint32_t node, const Vector& place) const
{
    const NodeRadio radio = GetNodeRadio(node);
    return GetTxPowerDbm() + GetFlatGainDb(GetPosition(node), place) + radio.antennaGainDb >
           radio.sensitivityDbm;
}

const PerChannel<double>&
DistanceMedium::GetLinkOdds(uint32_t sender, uint32_t receiver)
{
    Chances& chances = m_chances[sender];
    const std::pair of{receiver, chances.lastBytes};
    if (std::exchange(chances.of, of) != of || m_mobility[sender] || m_mobility[receiver])
    {
        const PerChannel<float> gains = GetGains(GetPosition(sender), GetPosition(receiver));
        for (uint8_t channel : ChannelSet::All())
        {
            chances.odds[channel] =
                GetSuccessChance(GetSnrPerGain(sender, receiver) * gains[channel],
                                 GetAirtimeUs(chances.lastBytes) / 4);
        }
    }
    return ScaleOdds(chances.odds, GetLinkPdr(sender, receiver, m_linkPdr));
}

} // namespace ns3::tsch
