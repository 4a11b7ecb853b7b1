// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-energy-model.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-timing.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(EnergyModel);

TypeId
EnergyModel::GetTypeId()
{
    // ns-3 tells attributes apart by their checkers, so each needs its own.
    auto charge = [] { return MakeRealsChecker(Shape::OPTIONAL, 0, 1e6); };
    auto current = [] { return MakeRealsChecker(Shape::OPTIONAL, 0, 1e4); };
    static TypeId tid =
        TypeId("ns3::tsch::EnergyModel")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<EnergyModel>()
            .AddAttribute("Kind",
                          "Whose figures count; auto is the radio's chip, or gina if it names none",
                          EnumValue(AUTO),
                          MakeEnumAccessor<Mote>(&EnergyModel::m_mote),
                          MakeEnumChecker(AUTO,
                                          "auto",
                                          GINA,
                                          "gina",
                                          SIX_TISCH,
                                          "6tisch",
                                          AT86RF231,
                                          "at86rf231",
                                          CC2538,
                                          "cc2538",
                                          CC2650,
                                          "cc2650",
                                          EFR32MG21,
                                          "efr32mg21",
                                          NRF52840,
                                          "nrf52840"))
            .AddAttribute("Battery",
                          "Usable charge of each node's battery, for lifetime_days [mAh]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_batteryMah),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7))
            .AddAttribute("Deplete",
                          "Whether a node fails when its battery is empty",
                          BooleanValue(false),
                          MakeBooleanAccessor(&EnergyModel::m_depletes),
                          MakeBooleanChecker())
            .AddAttribute("RxCurrent",
                          "Listening and receiving, instead of the chip's [mA]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_rxCurrentMa),
                          current())
            .AddAttribute("TxCurrent",
                          "Sending, instead of the chip's [mA]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_txCurrentMa),
                          current())
            .AddAttribute("CpuCurrent",
                          "What the running processor adds, instead of the chip's [mA]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_cpuCurrentMa),
                          current())
            .AddAttribute("CyclesPerInstruction",
                          "For a selector's arithmetic; by default 1.5, and 0 charges none",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_cycles),
                          MakeRealsChecker(Shape::OPTIONAL, 0, 100))
            .AddAttribute("SleepCurrent",
                          "The whole board asleep, instead of the chip's [mA]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_sleepCurrentMa),
                          current())

            .AddAttribute("Voltage",
                          "Supply voltage [V]",
                          DoubleValue(3),
                          MakeDoubleAccessor(&EnergyModel::m_voltage),
                          MakeDoubleChecker<double>(0.1, 100))
            .AddAttribute("Sleep",
                          "A slot asleep [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_sleepUc),
                          charge())
            .AddAttribute("IdleListen",
                          "A slot of listening in vain [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_idleListenUc),
                          charge())
            .AddAttribute("SendAck",
                          "Sending a frame and waiting for its ACK [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_sendAckUc),
                          charge())
            .AddAttribute("SendBroadcast",
                          "Sending a broadcast [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_sendBroadcastUc),
                          charge())
            .AddAttribute("ReceiveAck",
                          "Receiving a frame and sending its ACK [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_receiveAckUc),
                          charge())
            .AddAttribute("ReceiveBroadcast",
                          "Receiving a broadcast, or a frame for another node [uC]",
                          NumbersValue(),
                          MakeNumbersAccessor(&EnergyModel::m_receiveBroadcastUc),
                          charge());
    return tid;
}

const Chip*
EnergyModel::FindChip(const LinkBudget* budget, const NodeProfile& profile) const
{
    if (profile.chip.value_or(Chip::GENERIC) != Chip::GENERIC)
    {
        return &Chip::Get(*profile.chip);
    }
    if (m_mote == AUTO)
    {
        return budget && !profile.chip && &budget->GetChip() != &Chip::Get(Chip::GENERIC)
                   ? &budget->GetChip()
                   : nullptr;
    }
    return m_mote < AT86RF231
               ? nullptr
               : &Chip::Get(static_cast<Chip::Kind>(m_mote - AT86RF231 + int{Chip::AT86RF231}));
}

std::vector<std::string>
EnergyModel::Check(const Medium& medium) const
{
    return Check(medium, {NodeProfile()});
}

std::vector<std::string>
EnergyModel::Check(const Medium& medium, const std::vector<NodeProfile>& profiles) const
{
    const LinkBudget* budget = medium.GetLinkBudget();
    const Chip* chip = nullptr; // of any node
    const NodeProfile* withoutChip = nullptr;
    std::set<std::string> warnings;
    for (const NodeProfile& profile : profiles)
    {
        const Chip* own = FindChip(budget, profile);
        chip = own ? own : chip;
        withoutChip = own || (withoutChip && !withoutChip->IsOnMains()) ? withoutChip : &profile;
        // The radio warns of a power that its own chip lacks.
        if (own && budget && own != &budget->GetChip() && !profile.chip && !m_txCurrentMa &&
            profile.txPowerDbm.value_or(budget->GetTxPowerDbm()) > own->highestDbm)
        {
            warnings.insert(Concat("tx_power is above the ",
                                   own->highestDbm,
                                   " dBm at which the currents of the ",
                                   own->name,
                                   " end, and frames cost no more than at that"));
        }
    }
    if (chip && withoutChip && !withoutChip->IsOnMains())
    {
        warnings.insert(
            Concat("node ",
                   withoutChip->name,
                   " has no chip, so it pays a charge for each slot, where others pay the currents "
                   "of the ",
                   chip->name,
                   "; to compare their batteries, give every node a chip, as by energy.kind"));
    }
    if (m_depletes && std::ranges::none_of(profiles, [this](const NodeProfile& profile) {
            return GetBatteryMj(profile).has_value();
        }))
    {
        throw ConfigError(
            "energy.deplete",
            "no node has a battery to run down; set energy.battery, or battery in nodes");
    }
    if (!chip && (m_rxCurrentMa || m_txCurrentMa || m_cpuCurrentMa || m_sleepCurrentMa || m_cycles))
    {
        throw ConfigError("energy",
                          "gina and 6tisch have a charge for each slot, and no currents; name a "
                          "chip as the kind, such as nrf52840");
    }
    if (!withoutChip && (m_idleListenUc || m_sendAckUc || m_sendBroadcastUc || m_receiveAckUc ||
                         m_receiveBroadcastUc))
    {
        throw ConfigError("energy",
                          "the ",
                          chip->name,
                          " has currents, and no charge for each slot; set rx_current, tx_current "
                          "and cpu_current, or kind: gina");
    }
    if (m_sleepUc && m_sleepCurrentMa)
    {
        throw ConfigError("energy", "sleep and sleep_current say the same; give one");
    }
    return {warnings.begin(), warnings.end()};
}

double
EnergyModel::GetEnergyMj(const SlotCounts& counts, uint64_t slots) const
{
    if (!FindChip(nullptr, {}))
    {
        return GetSlotChargesUc(counts, slots, {}) * m_voltage / 1000;
    }
    // The time that the template has the radio on, if no broken frame keeps it on for longer.
    const double onUs =
        32.0 * (counts.bytesSent + counts.bytesReceived) +
        GetAirtimeUs(0) *
            (counts.sent + counts.broadcast + 2 * counts.received + counts.heard + counts.acked) +
        counts.scanUs + counts.listened * RX_WAIT_US +
        (counts.received + counts.heard) * (TX_OFFSET_US - SYNC_HEADER_US - RX_OFFSET_US) +
        (counts.sent - counts.acked) * ACK_WAIT_US +
        counts.acked * (TX_ACK_DELAY_US - SYNC_HEADER_US - RX_ACK_DELAY_US) +
        (counts.energySamples + counts.assessments) * ENERGY_DETECTION_US;
    return GetStateChargesUc(counts, slots, onUs, nullptr, {}, {}) * m_voltage / 1000;
}

double
EnergyModel::GetEnergyMj(const SlotCounts& counts,
                         uint64_t slots,
                         Time onTime,
                         const Medium& medium) const
{
    return GetEnergyMj(counts, slots, onTime, medium, {});
}

double
EnergyModel::GetEnergyMj(const SlotCounts& counts,
                         uint64_t slots,
                         Time onTime,
                         const Medium& medium,
                         const NodeProfile& profile) const
{
    const LinkBudget* budget = medium.GetLinkBudget();
    const double chargeUc = FindChip(budget, profile)
                                ? GetStateChargesUc(counts,
                                                    slots,
                                                    onTime.ToDouble(Time::US),
                                                    budget,
                                                    profile,
                                                    medium.GetTemplate())
                                : GetSlotChargesUc(counts, slots, medium.GetTemplate());
    return chargeUc * m_voltage / 1000;
}

std::optional<double>
EnergyModel::GetLifetimeDays(double energyMj, Time time) const
{
    return GetLifetimeDays(energyMj, time, {});
}

std::optional<double>
EnergyModel::GetLifetimeDays(double energyMj, Time time, const NodeProfile& profile) const
{
    const double meanCurrentMa = energyMj / m_voltage / time.GetSeconds();
    const auto batteryMah = profile.batteryMah ? profile.batteryMah : m_batteryMah;
    return batteryMah && profile.isOnMains != true && meanCurrentMa > 0
               ? std::optional(*batteryMah / meanCurrentMa / 24)
               : std::nullopt;
}

std::optional<double>
EnergyModel::GetBatteryMj(const NodeProfile& profile) const
{
    const auto batteryMah = profile.batteryMah ? profile.batteryMah : m_batteryMah;
    return batteryMah && !profile.IsOnMains() ? std::optional(*batteryMah * 3600 * m_voltage)
                                              : std::nullopt;
}

double
EnergyModel::GetArithmeticUs(const SlotCounts& counts, const Chip& chip) const
{
    constexpr double USUAL_CYCLES = 1.5; // assumed: a Cortex-M3's loads and branches take 2 or more
    return counts.instructions * m_cycles.value_or(USUAL_CYCLES) / chip.clockMhz;
}

std::optional<Time>
EnergyModel::GetArithmeticTime(const SlotCounts& counts,
                               const Medium& medium,
                               const NodeProfile& profile) const
{
    const Chip* chip = FindChip(medium.GetLinkBudget(), profile);
    return chip ? std::optional(Seconds(1e-6 * GetArithmeticUs(counts, *chip))) : std::nullopt;
}

bool
EnergyModel::Depletes() const
{
    return m_depletes;
}

double
EnergyModel::GetStateChargesUc(const SlotCounts& counts,
                               uint64_t slots,
                               double onUs,
                               const LinkBudget* budget,
                               const NodeProfile& profile,
                               const SlotTemplate& times) const
{
    // The processor's time in a slot, as Daneels et al. (2018) measured it for OpenWSN.
    constexpr double SEND_US = 329;
    constexpr double TAKE_ACK_US = 197;
    constexpr double RECEIVE_US = 604;
    constexpr double HEAR_US = 396;
    constexpr double LISTEN_US = 206;
    constexpr double MEASURE_US = 55;
    constexpr double BYTE_US = 0.9;
    const double processorUs = SEND_US * (counts.sent + counts.broadcast) + HEAR_US * counts.heard +
                               TAKE_ACK_US * counts.acked + RECEIVE_US * counts.received +
                               LISTEN_US * counts.listened + MEASURE_US * counts.energySamples +
                               BYTE_US * (counts.bytesSent + counts.bytesReceived);

    const double framesSent = counts.sent + counts.broadcast + counts.received;
    const double sendUs = 32.0 * counts.bytesSent + GetAirtimeUs(0) * framesSent;
    const double receiveUs =
        32.0 * (counts.bytesReceived + counts.received + counts.heard + counts.acked);
    // The synthesiser settles before each use of the radio, at the current of that use.
    const double waits = counts.sent + counts.received + counts.heard + counts.listened +
                         counts.energySamples + counts.assessments;
    const double allSendUs = sendUs + TURNAROUND_US * framesSent;
    const double listenUs = onUs - sendUs - receiveUs + TURNAROUND_US * waits;

    const Chip& chip = *FindChip(budget, profile);
    const double arithmeticUs = GetArithmeticUs(counts, chip);
    const double txPowerDbm = profile.txPowerDbm.value_or(budget ? budget->GetTxPowerDbm() : 0);
    const double sleepMa = m_sleepCurrentMa.value_or(m_sleepUc ? *m_sleepUc * 1000 / times.slotUs
                                                               : chip.currents.sleep);
    return (allSendUs * m_txCurrentMa.value_or(chip.GetSendCurrent(txPowerDbm)) +
            receiveUs * m_rxCurrentMa.value_or(chip.currents.receive) +
            listenUs * m_rxCurrentMa.value_or(chip.currents.listen) +
            (processorUs + arithmeticUs) * m_cpuCurrentMa.value_or(chip.currents.processor) +
            sleepMa * (slots * times.slotUs - counts.downUs)) /
           1000;
}

double
EnergyModel::GetSlotChargesUc(const SlotCounts& counts,
                              uint64_t slots,
                              const SlotTemplate& times) const
{
    const bool gina = m_mote != SIX_TISCH;
    const double sleep = m_sleepUc.value_or(gina ? 4.9 : 0);
    const double idleListen = m_idleListenUc.value_or(gina ? 47.9 : 6.4);
    const double send = m_sendAckUc.value_or(gina ? 92.6 : 54.5);
    const double receive = m_receiveAckUc.value_or(gina ? 96.3 : 32.6);
    const double broadcast = m_sendBroadcastUc.value_or(gina ? 69.6 : 49.5);
    const double hear = m_receiveBroadcastUc.value_or(gina ? 72.1 : 22.6);
    // Measuring and scanning draw the current of idle listening.
    const double listeningUs = counts.energySamples * (TURNAROUND_US + ENERGY_DETECTION_US) +
                               counts.assessments * ENERGY_DETECTION_US + counts.scanUs;
    const uint64_t asleep = slots - counts.sent - counts.broadcast - counts.received -
                            counts.heard - counts.listened - counts.downUs / times.slotUs;
    return asleep * sleep + counts.listened * idleListen + counts.sent * send +
           counts.received * receive + counts.broadcast * broadcast + counts.heard * hear +
           listeningUs * std::max(idleListen - sleep, 0.0) / RX_WAIT_US;
}

} // namespace ns3::tsch
