// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-collision-medium.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-prefetch.h"
#include "ns3/tsch-site.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-timing.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(CollisionMedium);

TypeId
CollisionMedium::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::CollisionMedium")
            .SetParent<Medium>()
            .SetGroupName("Tsch")
            .AddConstructor<CollisionMedium>()
            .AddAttribute("AckLoss",
                          "Chance of losing the ACK of a frame that arrived",
                          DoubleValue(0),
                          MakeDoubleAccessor(&CollisionMedium::m_ackLoss),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("LosslessAcks",
                          "Whether the ACK of a frame that arrived always arrives too",
                          BooleanValue(false),
                          MakeBooleanAccessor(&CollisionMedium::m_hasLosslessAcks),
                          MakeBooleanChecker())
            .AddAttribute("LinkPdr",
                          "Chance of each frame and ACK that nothing else destroys",
                          DoubleValue(1),
                          MakeDoubleAccessor(&CollisionMedium::m_linkPdr),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
CollisionMedium::AddInterference(Ptr<Interference> interference)
{
    if (const auto bursts = DynamicCast<BurstInterference>(interference);
        bursts && !bursts->NeedsSpectrum())
    {
        m_burstSources.push_back(bursts);
    }
    else if (const auto slots = DynamicCast<SlotInterference>(interference))
    {
        m_slotSources.push_back(slots);
    }
    else
    {
        throw ConfigError("interference",
                          "this interferer has a power, which needs radio: spectrum or distance; "
                          "on this radio use stationary, markov or memory");
    }
}

const Adjacency&
CollisionMedium::Configure(const Network& network)
{
    if (m_hasLosslessAcks && m_ackLoss > 0)
    {
        throw ConfigError("radio.ack_loss", "contradicts lossless_acks; give one of the two");
    }
    for (const auto& source : m_burstSources)
    {
        source->Place(network.positions.front());
    }
    m_positions = network.positions;
    m_parents = network.parents;
    m_range = network.range;
    return m_reach = network.neighbors;
}

void
CollisionMedium::ChangeTree(const std::vector<uint32_t>& parents)
{
    m_parents = parents;
}

void
CollisionMedium::Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user)
{
    Medium::Attach(node, device, user);
    m_radios.push_back({user, 0, GetMemory(dynamic_cast<const Object*>(user))});
    m_sending.emplace_back();
}

void
CollisionMedium::Start()
{
    for (const auto& source : m_burstSources)
    {
        source->TraceConnectWithoutContext("Burst",
                                           MakeCallback(&CollisionMedium::NoteBurst, this));
        source->Start(nullptr);
    }
    for (const auto& other : detail::Site::Get().slotMedia)
    {
        m_others.push_back(PeekPointer(other));
        other->m_others.push_back(this);
    }
    detail::Site::Edit().slotMedia.emplace_back(this);
}

int64_t
CollisionMedium::AssignStreams(int64_t stream)
{
    m_seed = DrawSeed(stream);
    return 1;
}

void
CollisionMedium::Occupy(const Occupation& occupation)
{
    const int64_t forgottenNs = Simulator::Now().GetNanoSeconds() - m_times.GetSlotNs();
    while (!m_occupations.empty() && m_occupations.front().endNs < forgottenNs)
    {
        m_occupations.pop_front();
    }
    m_occupations.push_back(occupation);
}

void
CollisionMedium::NoteBurst(const Burst& burst)
{
    ChannelSet channels;
    for (uint8_t channel : ChannelSet::All())
    {
        if (burst.Covers(channel))
        {
            channels.Add(channel);
        }
    }
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    Occupy({nowNs, nowNs + burst.duration.GetNanoSeconds(), channels, std::nullopt});
}

void
CollisionMedium::TellOtherNetworks(uint32_t node, uint8_t channel, const Frame& data)
{
    for (CollisionMedium* other : m_others)
    {
        const int64_t startUs = m_asn * m_times.slotUs + m_times.GetFrameStartUs();
        other->Occupy({1000 * startUs,
                       1000 * (startUs + GetAirtimeUs(data.GetSize())),
                       ChannelSet(1U << (channel - FIRST_CHANNEL)),
                       m_positions[node]});
    }
}

void
CollisionMedium::StartSlot(uint64_t asn)
{
    m_asn = asn;
}

void
CollisionMedium::Emit(const Frame& frame, uint8_t channel, int64_t startUs)
{
    const int64_t airtimeUs = GetAirtimeUs(frame.GetSize());
    m_sending[frame.source] = {channel, static_cast<uint16_t>(m_air.size())};
    m_air.push_back(
        {&frame, startUs, startUs + airtimeUs, frame.source, frame.destination, channel});
    ++m_senders[channel];
    m_lastSender[channel] = frame.source;
    m_radios[frame.source].onUs += airtimeUs;
    if (!frame.isAck && frame.destination != BROADCAST_ADDRESS)
    {
        m_ackWaits.push_back({frame.source, channel, false, frame.destination});
    }
    m_transmitTrace(frame, channel, startUs);
}

void
CollisionMedium::ClearAir()
{
    for (const Transmission& transmission : m_air)
    {
        m_sending[transmission.source] = {};
    }
    m_senders = {};
    m_air.clear();
}

[[gnu::flatten]] void
CollisionMedium::Transmit(uint32_t node, uint8_t channel, const Frame& data)
{
    TellOtherNetworks(node, channel, data);
    Emit(data, channel, m_asn * m_times.slotUs + m_times.GetFrameStartUs());
}

void
CollisionMedium::TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data)
{
    TellOtherNetworks(node, channel, data);
    m_assessing.push_back({&data, 0, 0, data.source, data.destination, channel});
}

void
CollisionMedium::Listen(uint32_t node, uint8_t channel)
{
    m_listeners.push_back({node, channel});
}

void
CollisionMedium::SampleListen(uint32_t)
{
    m_listeners.back().isSampled = true;
}

void
CollisionMedium::Sense(uint32_t node, ChannelSet channels)
{
    m_sensing.emplace_back(node, channels);
}

[[gnu::flatten]] void
CollisionMedium::FinishSlot()
{
    AssessChannels();
    ExchangeData();
    ExchangeAcks();
    MeasureEnergy();
}

void
CollisionMedium::AssessChannels()
{
    const int64_t slotStartUs = m_asn * m_times.slotUs;
    const int64_t startUs = slotStartUs + m_times.ccaOffsetUs;
    for (const Transmission& waiting : m_assessing)
    {
        // A draw of its own: the frame's would tell the sender the future.
        const bool isBusy =
            (!m_slotSources.empty() &&
             Draw(*waiting.frame, 2) >=
                 CollisionMedium::GetOdds(waiting.source)[waiting.channel]) ||
            IsOccupied(waiting.source, waiting.channel, startUs, startUs + ENERGY_DETECTION_US) ||
            MeasuresPower(waiting.source, waiting.channel, startUs, true);
        m_radios[waiting.source].onUs += ENERGY_DETECTION_US;
        isBusy ? m_radios[waiting.source].user->NoteBusyChannel()
               : Emit(*waiting.frame, waiting.channel, slotStartUs + m_times.GetFrameStartUs());
    }
    m_assessing.clear();
}

void
CollisionMedium::Anticipate(const std::vector<Wait>& waits, const Wait& current) const
{
    LookAhead(
        waits,
        current,
        [this](const Wait& wait) {
            PrefetchMemory(m_radios[wait.node].memory);
            Prefetch(m_reach[wait.node].data());
        },
        [this](const Wait& wait) {
            for (uint32_t node : m_reach[wait.node])
            {
                if (m_sending[node].channel == wait.channel)
                {
                    PrefetchObject(GetTransmission(node)->frame);
                }
            }
        });
}

void
CollisionMedium::ExchangeData()
{
    // A listener is on for its whole wait, or until the end of the frame that it receives.
    const int64_t listeningSinceUs = m_asn * m_times.slotUs + m_times.GetRxOffsetUs();
    for (const Wait& wait : m_listeners)
    {
        Anticipate(m_listeners, wait);
        Radio& radio = m_radios[wait.node];
        const Transmission* data = Receive(wait);
        radio.onUs += data ? data->endUs - listeningSinceUs : m_times.rxWaitUs;
        if (wait.isSampled && !data)
        {
            const int64_t endUs = listeningSinceUs + m_times.rxWaitUs;
            radio.user->ReceiveListenEnergy(
                FindsEnergy(wait.node, wait.channel, endUs - ENERGY_DETECTION_US));
        }
        if (const Frame* ack = data ? radio.user->ReceiveData(*data->frame) : nullptr)
        {
            m_acks.push_back({ack, data->endUs + m_times.GetAckStartUs(), 0, 0, 0, wait.channel});
        }
    }
    m_listeners.clear();
    ClearAir();
}

void
CollisionMedium::ExchangeAcks()
{
    for (const Transmission& ack : m_acks)
    {
        LookAhead(
            m_acks,
            ack,
            [](const Transmission& later) { PrefetchObject(later.frame); },
            [](const Transmission&) {});
        Emit(*ack.frame, ack.channel, ack.startUs);
    }
    for (const Wait& wait : m_ackWaits)
    {
        Anticipate(m_ackWaits, wait);
        Radio& radio = m_radios[wait.node];
        const Transmission* ack = m_hasLosslessAcks ? GetTransmission(wait.peer) : Receive(wait);
        if (!ack || ack->destination != wait.node ||
            (m_ackLoss > 0 && Draw(*ack->frame, 0) < m_ackLoss))
        {
            radio.onUs += m_times.ackWaitUs;
            continue;
        }
        radio.onUs += m_times.GetAckStartUs() - m_times.rxAckDelayUs + ack->endUs - ack->startUs;
        radio.user->ReceiveAck(*ack->frame);
    }
    m_acks.clear();
    m_ackWaits.clear();
    ClearAir();
}

void
CollisionMedium::MeasureEnergy()
{
    for (auto [node, channels] : m_sensing)
    {
        int64_t startUs = m_asn * m_times.slotUs + m_times.GetSensingOffsetUs() + TURNAROUND_US;
        for (uint8_t channel : channels)
        {
            m_radios[node].onUs += ENERGY_DETECTION_US;
            m_radios[node].user->ReceiveEnergy(channel, FindsEnergy(node, channel, startUs));
            startUs += SENSING_STEP_US;
        }
    }
    m_sensing.clear();
}

const CollisionMedium::Transmission*
CollisionMedium::Receive(const Wait& wait)
{
    const Transmission* picked =
        m_senders[wait.channel] > 0 ? Pick(wait.node, wait.channel) : nullptr;
    return picked && !IsJammed(wait.node, wait.channel, picked->startUs, picked->endUs) &&
                   Reaches(*picked->frame, wait.node, wait.channel)
               ? picked
               : nullptr;
}

const CollisionMedium::Transmission*
CollisionMedium::Pick(uint32_t listener, uint8_t channel)
{
    // A node sends only to one that it hears, so a lone frame needs no search.
    const Transmission* last = GetTransmission(m_lastSender[channel]);
    if (m_senders[channel] == 1 && last->destination == listener)
    {
        return last;
    }
    const Transmission* heard = nullptr;
    for (uint32_t node : m_reach[listener])
    {
        if (m_sending[node].channel == channel && GetLinkPdr(node, listener, 1) > 0 &&
            std::exchange(heard, GetTransmission(node)))
        {
            return nullptr;
        }
    }
    return heard;
}

bool
CollisionMedium::MeasuresPower(uint32_t, uint8_t, int64_t, bool)
{
    return false;
}

bool
CollisionMedium::FindsEnergy(uint32_t node, uint8_t channel, int64_t startUs)
{
    return IsJammed(node, channel, startUs, startUs + ENERGY_DETECTION_US) ||
           MeasuresPower(node, channel, startUs, false);
}

bool
CollisionMedium::IsJammed(uint32_t node, uint8_t channel, int64_t startUs, int64_t endUs) const
{
    for (const auto& source : m_slotSources)
    {
        if (source->IsBusy(m_asn, channel))
        {
            return true;
        }
    }
    return !m_occupations.empty() && IsOccupied(node, channel, startUs, endUs);
}

bool
CollisionMedium::IsOccupied(uint32_t node, uint8_t channel, int64_t startUs, int64_t endUs) const
{
    return std::ranges::any_of(m_occupations, [&](const Occupation& burst) {
        return burst.channels.Contains(channel) && burst.startNs < endUs * 1000 &&
               startUs * 1000 < burst.endNs &&
               (!burst.place || IsDisturbedFrom(node, *burst.place));
    });
}

bool
CollisionMedium::IsDisturbedFrom(uint32_t node, const Vector& place) const
{
    return m_range == 0 || CalculateDistance(m_positions[node], place) <= m_range;
}

bool
CollisionMedium::Reaches(const Frame& frame, uint32_t listener, uint8_t channel)
{
    const double pdr = GetLinkPdr(frame.source, listener, m_linkPdr);
    return (pdr == 1 || Draw(frame, 3, listener) < pdr) && Crosses(frame, channel);
}

void
CollisionMedium::SetLinkPdr(uint32_t a, uint32_t b, double pdr)
{
    Medium::SetLinkPdr(a, b, pdr);
    if (std::ranges::count(m_reach[a], b) == 0)
    {
        m_reach[a].push_back(b);
        m_reach[b].push_back(a);
    }
}

const Adjacency*
CollisionMedium::GetAudience() const
{
    return &m_reach;
}

bool
CollisionMedium::NeedsEveryListen() const
{
    return typeid(*this) != typeid(CollisionMedium); // a user's subclass may count them
}

bool
CollisionMedium::Crosses(const Frame&, uint8_t)
{
    return true;
}

double
CollisionMedium::Draw(const Frame& frame, uint64_t purpose) const
{
    return UniformAt(m_seed, m_asn << 18 | purpose << 16 | frame.source);
}

double
CollisionMedium::Draw(const Frame& frame, uint64_t purpose, uint32_t listener) const
{
    const uint64_t seed = listener == frame.destination ? m_seed : Scramble(m_seed + listener + 1);
    return UniformAt(seed, m_asn << 18 | purpose << 16 | frame.source);
}

bool
CollisionMedium::HasInterference() const
{
    return !m_slotSources.empty() || !m_burstSources.empty();
}

bool
CollisionMedium::KnowsOdds() const
{
    return m_burstSources.empty();
}

const PerChannel<double>&
CollisionMedium::GetOdds(uint32_t)
{
    if (std::exchange(m_oddsAsn, m_asn) != m_asn)
    {
        m_odds.values.fill(1);
        for (const auto& source : m_slotSources)
        {
            const auto& loss = source->GetLoss(m_asn).values;
            for (size_t i = 0; i < CHANNEL_COUNT; ++i)
            {
                m_odds.values[i] *= 1 - loss[i];
            }
        }
    }
    return m_odds;
}

const PerChannel<double>&
CollisionMedium::GetLinkOdds(uint32_t sender, uint32_t receiver)
{
    const double pdr = GetLinkPdr(sender, receiver, m_linkPdr);
    if (pdr == 1)
    {
        return GetOdds(sender);
    }
    m_scaledOdds = GetOdds(sender);
    for (double& odds : m_scaledOdds.values)
    {
        odds *= pdr;
    }
    return m_scaledOdds;
}

const PerChannel<double>&
CollisionMedium::ScaleOdds(const PerChannel<double>& factors, double factor)
{
    m_scaledOdds = CollisionMedium::GetOdds(0);
    for (size_t i = 0; i < CHANNEL_COUNT; ++i)
    {
        m_scaledOdds.values[i] *= factors.values[i] * factor;
    }
    return m_scaledOdds;
}

Time
CollisionMedium::GetRadioOnTime(uint32_t node) const
{
    return MicroSeconds(m_radios[node].onUs + m_radios[node].user->GetUnseenOnUs());
}

void
CollisionMedium::DoDispose()
{
    for (const auto& source : m_burstSources)
    {
        source->Dispose();
    }
    m_burstSources.clear();
    m_slotSources.clear();
    Medium::DoDispose();
}

} // namespace ns3::tsch
