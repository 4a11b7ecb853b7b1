// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-spectrum-medium.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/simulator.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-streams.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(SpectrumMedium);

namespace
{

/// Gives ns-3's channel a gain that depends on two places alone.
class GainByPlaces : public PropagationLossModel
{
  public:
    explicit GainByPlaces(std::function<double(const Vector&, const Vector&)> getDb)
        : m_getDb(std::move(getDb))
    {
    }

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> from,
                         Ptr<MobilityModel> to) const override
    {
        return txPowerDbm + m_getDb(from->GetPosition(), to->GetPosition());
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    std::function<double(const Vector&, const Vector&)> m_getDb; ///< the gain
};

} // namespace

TypeId
SpectrumMedium::GetTypeId()
{
    static TypeId tid =
        AddAttributes(TypeId("ns3::tsch::SpectrumMedium")
                          .SetParent<Medium>()
                          .SetGroupName("Tsch")
                          .AddConstructor<SpectrumMedium>())
            .AddAttribute(
                "Prune",
                "Whether signals go only to radios that listen; off uses ns-3's plain channel",
                BooleanValue(true),
                MakeBooleanAccessor(&SpectrumMedium::m_prune),
                MakeBooleanChecker())
            .AddAttribute("LosslessAcks",
                          "Whether the ACK of a frame that arrived always arrives too",
                          BooleanValue(false),
                          MakeBooleanAccessor(&SpectrumMedium::m_hasLosslessAcks),
                          MakeBooleanChecker())
            .AddAttribute("LinkPdr",
                          "Chance of each frame and ACK that nothing else destroys",
                          DoubleValue(1),
                          MakeDoubleAccessor(&SpectrumMedium::m_linkPdr),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
SpectrumMedium::AddInterference(Ptr<Interference> interference)
{
    if (const auto recording = DynamicCast<RecordedInterference>(interference))
    {
        m_recordings.push_back(recording);
        return;
    }
    m_sources.push_back(DynamicCast<BurstInterference>(interference));
    if (!m_sources.back())
    {
        m_sources.pop_back();
        throw ConfigError("interference",
                          "a chance of loss for each slot has no power or timing, so it means "
                          "nothing on radio: spectrum; use wifi or ble, or radio: collision");
    }
}

void
SpectrumMedium::AssignLayoutStream(int64_t stream)
{
    SeedLastingFading(stream);
}

const Adjacency&
SpectrumMedium::Configure(const Network& network)
{
    for (const auto& source : m_sources)
    {
        source->Place(network.positions.front());
    }
    m_range = network.range;
    m_reach = LayOutLinks(network);
    m_audience = FindAudience(network);
    if (m_hasUsersPaths)
    {
        if (const std::string options = DescribePaths(); !options.empty())
        {
            throw ConfigError("radio",
                              "your own channel or loss models replace these options:",
                              options);
        }
        if (m_channel && !m_usersLosses.empty())
        {
            throw ConfigError("radio", "give a channel or loss models; a channel brings its own");
        }
        // How far a user's models carry cannot be known, so every node may reach every other.
        std::vector<uint32_t> all(network.GetSize());
        std::iota(all.begin(), all.end(), 0);
        AllowMotion(all, m_audience);
        m_reach = m_audience;
    }
    return m_reach;
}

void
SpectrumMedium::SetSpectrumChannel(Ptr<SpectrumChannel> channel)
{
    m_channel = channel;
    m_hasUsersPaths = true;
}

void
SpectrumMedium::AddPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    m_usersLosses.push_back(loss);
    m_hasUsersPaths = true;
}

void
SpectrumMedium::SetMoving(const std::vector<uint32_t>& nodes)
{
    AllowMotion(nodes, m_audience);
}

const Adjacency*
SpectrumMedium::GetAudience() const
{
    return &m_audience;
}

bool
SpectrumMedium::NeedsEveryListen() const
{
    return typeid(*this) != typeid(SpectrumMedium); // a user's subclass may count them
}

Ptr<SpectrumMedium>
SpectrumMedium::FindHost() const
{
    const Ptr<SpectrumMedium> first = detail::Site::Get().spectrum;
    return first == this || (m_hasUsersPaths && m_channel) ? nullptr : first;
}

bool
SpectrumMedium::PassesLink(const Frame& frame, uint32_t listener) const
{
    const double pdr = GetLinkPdr(frame.source, listener, m_linkPdr);
    return !(frame.isAck && m_hasLosslessAcks) &&
           (pdr == 1 ||
            UniformAt(Scramble(m_seed + listener), Simulator::Now().GetTimeStep()) < pdr);
}

void
SpectrumMedium::CarryAck(const Frame& frame, uint8_t, int64_t)
{
    if (frame.isAck)
    {
        Simulator::Schedule(
            MicroSeconds(GetAirtimeUs(frame.GetSize())),
            [user = m_users[frame.destination], &frame] { user->ReceiveAck(frame); });
    }
}

double
SpectrumMedium::GetLowestFloorW() const
{
    double sensitivityDbm = GetSensitivityDbm();
    for (uint32_t node = 0; node < m_reach.size(); ++node)
    {
        sensitivityDbm = std::min(sensitivityDbm, GetNodeRadio(node).sensitivityDbm);
    }
    return GetFloorW() * FromDb(sensitivityDbm - GetSensitivityDbm());
}

std::vector<std::string>
SpectrumMedium::GetWarnings(const Network& network) const
{
    std::vector<std::string> warnings;
    const auto host = FindHost();
    if (host && (host->DescribePaths() != DescribePaths() || host->m_range != m_range ||
                 m_hasUsersPaths || host->m_hasUsersPaths))
    {
        warnings.push_back("this network shares the air of the simulation's first, and so has that "
                           "one's propagation and range instead of its own");
    }
    if (m_hasUsersPaths)
    {
        return warnings;
    }
    std::ranges::move(WarnOfLinks(network), std::back_inserter(warnings));
    auto isDeafToASender = [&](const Ptr<BurstInterference>& source) {
        const auto ignoredDbm = source->GetIgnoredPowerDbm();
        return ignoredDbm && std::ranges::any_of(network.GetSensors(), [&](uint32_t node) {
                   const NodeRadio radio = GetNodeRadio(node);
                   return radio.txPowerDbm + radio.antennaGainDb +
                              ToDb(std::ranges::max(
                                  GetGains(network.positions[node], source->GetPosition())
                                      .values)) >=
                          *ignoredDbm;
               });
    };
    if (std::ranges::any_of(m_sources, isDeafToASender))
    {
        warnings.push_back("an interferer is so near a sender that the real radio would defer to "
                           "it, but its model does not, and overstates the loss");
    }
    return warnings;
}

void
SpectrumMedium::MakeChannel()
{
    if (const auto host = FindHost())
    {
        m_channel = host->m_channel;
        return;
    }
    const auto pruned = m_prune ? CreateObject<PrunedChannel>() : nullptr;
    m_channel = pruned;
    if (pruned)
    {
        pruned->SetFloor(GetLowestFloorW());
    }
    else
    {
        m_channel = CreateObject<MultiModelSpectrumChannel>();
    }
    // Signals take no time, but ns-3's helpers refuse a channel without a model of that.
    m_channel->SetPropagationDelayModel(
        CreateObjectWithAttributes<ConstantSpeedPropagationDelayModel>("Speed", DoubleValue(1e30)));
    for (const auto& loss : m_usersLosses)
    {
        m_channel->AddPropagationLossModel(loss);
    }
    if (m_hasUsersPaths)
    {
        return;
    }
    if (pruned)
    {
        pruned->SetHorizon(
            [this](double lossDb) { return GetDistanceAt(lossDb + GetHeadroomDb()); });
    }
    // Each goes to the front of the chain, so that m_pathLoss, the last, stays the mean alone.
    m_channel->AddPropagationLossModel(m_pathLoss);
    if (m_shadowingModel)
    {
        m_channel->AddPropagationLossModel(m_shadowingModel);
    }
    if (m_premises)
    {
        m_channel->AddPropagationLossModel(CreateObject<GainByPlaces>(
            [this](const Vector& a, const Vector& b) { return GetSiteGainDb(a, b); }));
    }
    if (m_fadingModel)
    {
        pruned ? pruned->AddFading(m_fadingModel)
               : m_channel->AddPropagationLossModel(m_fadingModel);
    }
    if (m_multipathModel)
    {
        m_channel->AddSpectrumPropagationLossModel(m_multipathModel);
    }
}

void
SpectrumMedium::Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user)
{
    Medium::Attach(node, device, user);
    if (!m_channel)
    {
        MakeChannel();
    }
    if (m_radios.empty())
    {
        auto& first = detail::Site::Edit().spectrum;
        first = first ? first : Ptr(this);
        if (m_hasLosslessAcks)
        {
            m_transmitTrace.ConnectWithoutContext(MakeCallback(&SpectrumMedium::CarryAck, this));
        }
    }
    const NodeRadio radio = GetNodeRadio(node);
    auto& filter = m_filters[{radio.chip, radio.antennaGainDb}];
    if (!filter)
    {
        filter = std::make_shared<ReceiveFilter>(Chip::Get(radio.chip), radio.antennaGainDb);
    }
    m_users.push_back(user);
    auto phy = CreateObject<Phy>();
    phy->SetDevice(device);
    phy->SetMobility(device->GetNode()->GetObject<MobilityModel>());
    phy->SetRxSensitivity(radio.sensitivityDbm);
    phy->SetFilter(filter);
    for (const auto& recording : m_recordings)
    {
        if (recording->IsHeardBy(node))
        {
            phy->AddRecording(recording, m_times.slotUs);
        }
    }
    phy->Setup(m_channel,
               radio.txPowerDbm + radio.antennaGainDb,
               GetFloorW() * FromDb(radio.sensitivityDbm - GetSensitivityDbm()));
    m_radios.push_back(std::make_unique<SpectrumRadio>(
        phy,
        user,
        m_transmitTrace,
        m_times,
        [this, node](const Frame& frame) { return PassesLink(frame, node); }));
}

void
SpectrumMedium::Start()
{
    for (const auto& source : m_sources)
    {
        source->Start(m_channel);
    }
}

int64_t
SpectrumMedium::AssignStreams(int64_t stream)
{
    // The air's streams come first, so that a path fades alike in a network of any size.
    constexpr int64_t AIR_STREAMS = 100;
    if (!FindHost() && (!m_hasUsersPaths || !m_usersLosses.empty()))
    {
        m_channel->AssignStreams(stream + 1);
    }
    FastRandom ties(DrawSeed(stream));
    int64_t next = stream + AIR_STREAMS;
    for (const auto& radio : m_radios)
    {
        radio->GetPhy()->SeedTies(ties.GetBits());
        next += radio->GetPhy()->AssignStreams(next);
    }
    m_seed = ties.GetBits();
    return next - stream;
}

void
SpectrumMedium::StartSlot(uint64_t)
{ // Each radio schedules its own part of the slot.
}

void
SpectrumMedium::FinishSlot()
{
}

void
SpectrumMedium::Transmit(uint32_t node, uint8_t channel, const Frame& data)
{
    m_radios[node]->Transmit(channel, data);
}

void
SpectrumMedium::TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data)
{
    m_radios[node]->TransmitIfClear(channel, data);
}

void
SpectrumMedium::Listen(uint32_t node, uint8_t channel)
{
    m_radios[node]->Listen(channel);
}

void
SpectrumMedium::SampleListen(uint32_t node)
{
    m_radios[node]->SampleListen();
}

void
SpectrumMedium::Sense(uint32_t node, ChannelSet channels)
{
    m_radios[node]->Sense(channels);
}

Time
SpectrumMedium::GetRadioOnTime(uint32_t node) const
{
    return m_radios[node]->GetOnTime();
}

Ptr<SpectrumChannel>
SpectrumMedium::GetSpectrumChannel() const
{
    return m_channel;
}

void
SpectrumMedium::DoDispose()
{
    for (const auto& source : m_sources)
    {
        source->Dispose();
    }
    m_sources.clear();
    m_radios.clear();
    m_channel = nullptr;
    Medium::DoDispose();
}

} // namespace ns3::tsch
