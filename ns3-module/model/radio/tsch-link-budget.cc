// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-link-budget.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/object-factory.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-error-curve.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-fitted-path-loss.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-timing.h"

#include <algorithm>

namespace ns3::tsch
{

namespace
{

constexpr double DEFAULT_TX_POWER_DBM = 10; ///< the paper's 10 mW
constexpr double DEFAULT_EXPONENT = 3.5;    ///< typical indoors
constexpr double EDGE_MARGIN_DB = 3;        ///< above sensitivity, where a full frame is safe
constexpr double NOISE_BELOW_SENSITIVITY_DB = 0.407; ///< how LrWpanPhy sets its noise
constexpr double CARRIER_HZ = 2.44e9;                ///< middle of the band

} // namespace

TypeId
LinkBudget::AddAttributes(TypeId tid)
{
    return tid
        .AddAttribute("TxPower",
                      "Transmit power [dBm]",
                      DoubleValue(DEFAULT_TX_POWER_DBM),
                      MakeDoubleAccessor(&LinkBudget::m_txPowerDbm),
                      MakeDoubleChecker<double>(-60, 30))
        .AddAttribute("Chip",
                      "The transceiver, which gives sensitivity, selectivity and currents",
                      EnumValue(Chip::GENERIC),
                      MakeEnumAccessor<Chip::Kind>(&LinkBudget::m_chip),
                      MakeEnumChecker(Chip::GENERIC,
                                      "generic",
                                      Chip::AT86RF231,
                                      "at86rf231",
                                      Chip::CC2538,
                                      "cc2538",
                                      Chip::CC2650,
                                      "cc2650",
                                      Chip::EFR32MG21,
                                      "efr32mg21",
                                      Chip::NRF52840,
                                      "nrf52840"))
        .AddAttribute("Sensitivity",
                      "Power at which 1% of 20-byte frames are lost; by default the chip's, -95 "
                      "for generic [dBm]",
                      NumbersValue(),
                      Create<OptionalDoubleAccessor<LinkBudget>>(&LinkBudget::m_sensitivityDbm,
                                                                 &LinkBudget::GetSensitivityDbm),
                      MakeOptionalDoubleChecker(-106, -86))
        .AddAttribute(
            "Propagation",
            "ns-3's model of mean path loss; two-ray has antennas 1.5 m up",
            EnumValue(LOG_DISTANCE),
            MakeEnumAccessor<Propagation>(&LinkBudget::m_propagation),
            MakeEnumChecker(LOG_DISTANCE, "log-distance", FRIIS, "friis", TWO_RAY, "two-ray"))
        .AddAttribute("Exponent",
                      "Exponent of log-distance",
                      DoubleValue(DEFAULT_EXPONENT),
                      MakeDoubleAccessor(&LinkBudget::m_exponent),
                      MakeDoubleChecker<double>(1, 8))
        .AddAttribute("ReferenceLoss",
                      "Loss of log-distance at 1 m; by default such that the default radio "
                      "just covers the topology's range [dB]",
                      NumbersValue(),
                      MakeNumbersAccessor(&LinkBudget::m_referenceLossDb),
                      MakeRealsChecker(Shape::OPTIONAL, 0, 200))
        .AddAttribute("Shadowing",
                      "Deviation of each path's lasting log-normal gain [dB]",
                      DoubleValue(0),
                      MakeDoubleAccessor(&LinkBudget::m_shadowingDb),
                      MakeDoubleChecker<double>(0, 20))
        .AddAttribute("NodeShare",
                      "Of shadowing: the share of its variance that belongs to the nodes' own "
                      "places, and so to all their links",
                      DoubleValue(0),
                      MakeDoubleAccessor(&LinkBudget::m_nodeShare),
                      MakeDoubleChecker<double>(0, 1))
        .AddAttribute("Multipath",
                      "Whether each path has a lasting gain for each channel",
                      BooleanValue(false),
                      MakeBooleanAccessor(&LinkBudget::m_multipath),
                      MakeBooleanChecker())
        .AddAttribute(
            "RicianK",
            "Of multipath: the direct ray's power over the echoes', as a ratio; 0 is Rayleigh",
            DoubleValue(1),
            MakeDoubleAccessor(&LinkBudget::m_ricianK),
            MakeDoubleChecker<double>(0, 1000))
        .AddAttribute("DelaySpread",
                      "Of multipath: the time in which echoes fall by a factor of e [ns]",
                      DoubleValue(6),
                      MakeDoubleAccessor(&LinkBudget::m_delaySpreadNs),
                      MakeDoubleChecker<double>(0.1, 500))
        .AddAttribute("Fading",
                      "Fading over time, the same on all channels",
                      EnumValue(NO_FADING),
                      MakeEnumAccessor<Fading>(&LinkBudget::m_fading),
                      MakeEnumChecker(NO_FADING, "none", NAKAGAMI, "nakagami", JAKES, "jakes"))
        .AddAttribute("NakagamiM",
                      "Shape of nakagami fading; 1 is Rayleigh",
                      DoubleValue(1),
                      MakeDoubleAccessor(&LinkBudget::m_nakagamiM),
                      MakeDoubleChecker<double>(0.5, 100))
        .AddAttribute("Doppler",
                      "Doppler frequency of jakes fading [Hz]",
                      DoubleValue(8),
                      MakeDoubleAccessor(&LinkBudget::m_dopplerHz),
                      MakeDoubleChecker<double>(1e-3, 1e4))
        .AddAttribute(
            "Guard",
            "Links share an offset only if they hear each other this far below the noise [dB]",
            DoubleValue(10),
            MakeDoubleAccessor(&LinkBudget::m_guardDb),
            MakeDoubleChecker<double>(0, 100))
        .AddAttribute("Floor",
                      "Radios ignore a signal this far below the noise [dB]",
                      DoubleValue(20),
                      MakeDoubleAccessor(&LinkBudget::m_floorDb),
                      MakeDoubleChecker<double>(0, 300));
}

const Chip&
LinkBudget::GetChip() const
{
    return Chip::Get(m_chip);
}

double
LinkBudget::GetTxPowerDbm() const
{
    return m_txPowerDbm;
}

double
LinkBudget::GetSensitivityDbm() const
{
    return m_sensitivityDbm.value_or(GetChip().sensitivityDbm);
}

double
LinkBudget::GetNoiseDbm() const
{
    return GetSensitivityDbm() - NOISE_BELOW_SENSITIVITY_DB;
}

LinkBudget::NodeRadio
LinkBudget::GetNodeRadio(uint32_t node) const
{
    return m_nodeRadios.empty() ? NodeRadio{m_chip, m_txPowerDbm, 0, GetSensitivityDbm()}
                                : m_nodeRadios[node];
}

bool
LinkBudget::HasUnequalRadios() const
{
    return !m_nodeRadios.empty();
}

double
LinkBudget::GetAdvantageDb(uint32_t sender, uint32_t receiver) const
{
    if (m_nodeRadios.empty())
    {
        return 0;
    }
    const NodeRadio& from = m_nodeRadios[sender];
    const NodeRadio& to = m_nodeRadios[receiver];
    return from.txPowerDbm - m_txPowerDbm + from.antennaGainDb + to.antennaGainDb +
           GetSensitivityDbm() - to.sensitivityDbm;
}

double
LinkBudget::GetMarginDb(uint32_t sender, uint32_t receiver, const Vector& a, const Vector& b) const
{
    return m_txPowerDbm + ToDb(std::ranges::max(GetGains(a, b).values)) - GetSensitivityDbm() +
           GetAdvantageDb(sender, receiver);
}

void
LinkBudget::ReadProfiles(const Network& network)
{
    m_nodeRadios.clear();
    m_mostAdvantageDb = 0;
    if (std::ranges::none_of(network.profiles, &NodeProfile::HasOwnRadio))
    {
        return;
    }
    double loudestDbm = -HUGE_VAL;
    double keenestDbm = HUGE_VAL;
    for (const NodeProfile& profile : network.profiles)
    {
        const Chip::Kind chip = profile.chip.value_or(m_chip);
        const NodeRadio radio{chip,
                              profile.txPowerDbm.value_or(m_txPowerDbm),
                              profile.antennaGainDb,
                              chip == m_chip ? GetSensitivityDbm()
                                             : Chip::Get(chip).sensitivityDbm};
        m_nodeRadios.push_back(radio);
        loudestDbm = std::max(loudestDbm, radio.txPowerDbm + radio.antennaGainDb);
        keenestDbm = std::min(keenestDbm, radio.sensitivityDbm - radio.antennaGainDb);
    }
    m_mostAdvantageDb = loudestDbm - m_txPowerDbm + GetSensitivityDbm() - keenestDbm;
}

double
LinkBudget::GetFloorW() const
{
    return DbmToWatts(GetNoiseDbm() - m_floorDb);
}

Ptr<PropagationLossModel>
LinkBudget::MakePathLoss(double range) const
{
    if (m_propagation == FRIIS)
    {
        return CreateObjectWithAttributes<FriisPropagationLossModel>("Frequency",
                                                                     DoubleValue(CARRIER_HZ));
    }
    if (m_propagation == TWO_RAY)
    {
        return CreateObjectWithAttributes<TwoRayGroundPropagationLossModel>("Frequency",
                                                                            DoubleValue(CARRIER_HZ),
                                                                            "HeightAboveZ",
                                                                            DoubleValue(1.5));
    }
    if (m_referenceLossDb)
    {
        return CreateObjectWithAttributes<LogDistancePropagationLossModel>(
            "Exponent",
            DoubleValue(m_exponent),
            "ReferenceLoss",
            DoubleValue(*m_referenceLossDb));
    }
    // Fitted to the default radio, so that more power or a better receiver does reach further.
    return CreateObject<FittedPathLoss>(
        m_exponent,
        range,
        DEFAULT_TX_POWER_DBM - Chip::Get(Chip::GENERIC).sensitivityDbm - EDGE_MARGIN_DB);
}

Ptr<PathFading>
LinkBudget::MakeFading() const
{
    if (m_fading == NAKAGAMI)
    {
        return CreateObject<NakagamiFading>(m_nakagamiM);
    }
    return m_fading == JAKES ? CreateObject<JakesFading>(m_dopplerHz) : nullptr;
}

void
LinkBudget::SeedLastingFading(int64_t stream)
{
    m_pathSeed = DrawSeed(stream);
}

void
LinkBudget::SetPremises(Ptr<Premises> premises)
{
    m_premises = premises;
}

Ptr<const Premises>
LinkBudget::GetPremises() const
{
    return m_premises;
}

bool
LinkBudget::KnowsGains() const
{
    return !m_hasUsersPaths;
}

bool
LinkBudget::HasLastingFading() const
{
    return m_multipath || m_shadowingDb > 0;
}

std::string
LinkBudget::DescribePaths() const
{
    return Concat(
        m_propagation != LOG_DISTANCE ? Concat(" propagation ", m_propagation) : "",
        m_exponent != DEFAULT_EXPONENT ? Concat(" exponent ", m_exponent) : "",
        m_referenceLossDb ? Concat(" reference_loss ", *m_referenceLossDb) : "",
        m_shadowingDb > 0
            ? Concat(" shadowing ", m_shadowingDb, m_nodeShare > 0 ? Concat(' ', m_nodeShare) : "")
            : "",
        m_premises ? " site" : "",
        m_multipath ? Concat(" multipath ", m_ricianK, ' ', m_delaySpreadNs) : "",
        m_fading != NO_FADING ? Concat(" fading ", m_fading, ' ', m_nakagamiM, ' ', m_dopplerHz)
                              : "");
}

Adjacency
LinkBudget::LayOutLinks(const Network& network)
{
    if (network.range == 0)
    {
        throw ConfigError("topology", "this radio needs to know where the nodes are");
    }
    if (network.hasListedLinks)
    {
        throw ConfigError("topology.links",
                          "on this radio the distance decides who hears whom; give positions "
                          "without links, or use radio: collision");
    }
    m_here = CreateObject<ConstantPositionMobilityModel>();
    m_there = CreateObject<ConstantPositionMobilityModel>();
    m_pathLoss = MakePathLoss(network.range);
    m_shadowingModel =
        m_shadowingDb > 0 ? CreateObject<Shadowing>(m_shadowingDb, m_pathSeed) : nullptr;
    if (m_shadowingModel)
    {
        m_shadowingModel->SetEndShare(m_nodeShare);
    }
    m_multipathModel =
        m_multipath ? CreateObject<Multipath>(m_ricianK, m_delaySpreadNs, Scramble(m_pathSeed))
                    : nullptr;
    m_fadingModel = MakeFading();
    if (m_premises)
    {
        m_premises->Configure();
        if (const detail::ShadowMap* map = m_premises->GetShadowMap())
        {
            m_measuredLiftDb = map->GetMostDb() + Shadowing::MOST_DEVIATIONS * m_shadowingDb;
        }
        for (const auto& [metres, gainDb] : m_premises->GetMeasuredGains())
        {
            m_measuredLiftDb = std::max(m_measuredLiftDb, gainDb - GetMeanGainDb(metres));
        }
        if (!m_multipathModel && !m_premises->GetMeasuredGains().empty())
        {
            constexpr double WITHOUT_ECHOES = 1e20; // a Rician K that leaves the other paths flat
            m_multipathModel = CreateObject<Multipath>(WITHOUT_ECHOES, m_delaySpreadNs, 0);
        }
        if (m_multipathModel)
        {
            m_multipathModel->SetPremises(m_premises);
        }
    }

    ReadProfiles(network);
    const double mostLossDb = m_txPowerDbm - GetNoiseDbm() + m_guardDb + m_mostAdvantageDb;
    CheckDensity(network.positions,
                 GetDistanceAt(mostLossDb),
                 "radio",
                 "signals carry that far, so lower tx_power");
    if (HasLastingFading())
    {
        CheckDensity(network.positions,
                     GetDistanceAt(mostLossDb + m_multipath * ToDb(Multipath::HIGHEST_GAIN) +
                                   Shadowing::MOST_DEVIATIONS * m_shadowingDb),
                     "radio",
                     "shadowing or multipath may carry signals that far, so lower it or tx_power",
                     5 * MAX_PAIRS);
    }
    Adjacency reach = FindAudible(network.positions, GetNoiseDbm() - m_guardDb);
    network.AddTreeLinks(reach);
    return reach;
}

double
LinkBudget::GetMeanGainDb(double distance) const
{
    m_there->SetPosition({distance, 0, 0});
    return m_pathLoss->CalcRxPower(0, m_here, m_there);
}

double
LinkBudget::GetOpenGainDb(const Vector& a, const Vector& b) const
{
    return GetMeanGainDb(CalculateDistance(a, b)) +
           (m_shadowingModel ? m_shadowingModel->GetGainDb(a, b) : 0);
}

double
LinkBudget::GetSiteGainDb(const Vector& a, const Vector& b) const
{
    const Premises::Measured* measured = m_premises->FindMeasured(a, b);
    if (measured)
    {
        return measured->bestDb - GetOpenGainDb(a, b);
    }
    const detail::ShadowMap* map = m_premises->GetShadowMap();
    const auto [offsetDb, scale] = map ? map->GetGuess(a, b) : detail::ShadowMap::Guess{0, 1};
    const double undrawnDb =
        m_shadowingModel && scale < 1 ? (1 - scale) * m_shadowingModel->GetGainDb(a, b) : 0;
    return offsetDb - undrawnDb - m_premises->GetLossDb(a, b);
}

double
LinkBudget::GetFlatGainDb(const Vector& a, const Vector& b) const
{
    return GetOpenGainDb(a, b) + (m_premises ? GetSiteGainDb(a, b) : 0);
}

double
LinkBudget::GetUsualGainDb(const Vector& a, const Vector& b) const
{
    const detail::ShadowMap* map = m_premises ? m_premises->GetShadowMap() : nullptr;
    return GetMeanGainDb(CalculateDistance(a, b)) - (m_premises ? m_premises->GetLossDb(a, b) : 0) +
           (map ? map->GetGuess(a, b).offsetDb : 0);
}

double
LinkBudget::GetDelivery(uint32_t sender,
                        uint32_t receiver,
                        const Vector& a,
                        const Vector& b,
                        ChannelSet channels) const
{
    constexpr uint32_t BITS = GetAirtimeUs(MAX_FRAME_BYTES) / 4;
    const double snrPerGain =
        FromDb(m_txPowerDbm - GetNoiseDbm() + GetAdvantageDb(sender, receiver));
    // The fades are a sample of their distribution, and tell nothing of those of the run.
    const NakagamiFading fading(m_fading == NAKAGAMI ? m_nakagamiM : 1);
    const int fades = m_fading == NO_FADING ? 1 : 4;
    double sum = 0;
    int64_t sample = 0;
    const PerChannel<float> gains = GetGains(a, b);
    for (uint8_t channel : channels)
    {
        for (int fade = 0; fade < fades; ++fade)
        {
            sum +=
                GetSuccessChance(snrPerGain * gains[channel] *
                                     (fades > 1 ? fading.GetGain({}, {}, TimeStep(++sample)) : 1),
                                 BITS);
        }
    }
    return sum / fades / channels.GetSize();
}

PerChannel<float>
LinkBudget::GetGains(const Vector& a, const Vector& b) const
{
    PerChannel<float> gains;
    gains.values.fill(1);
    if (m_multipathModel)
    {
        gains = m_multipathModel->GetGains(a, b);
    }
    const auto flat = static_cast<float>(FromDb(GetFlatGainDb(a, b)));
    for (float& gain : gains.values)
    {
        gain *= flat;
    }
    return gains;
}

} // namespace ns3::tsch
