// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/tsch-curve-medium.h"

#include <algorithm>
#include <numbers>

namespace ns3::tsch
{

// The link models of Cooja, TSCH-Sim and the 6TiSCH simulator, for comparison with those.

/// Log-distance path loss, and a logistic curve from strength to delivery.
class LogisticMedium : public CurveMedium
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::LogisticMedium")
                .SetParent<CurveMedium>()
                .SetGroupName("Tsch")
                .AddConstructor<LogisticMedium>()
                .AddAttribute("Reach",
                              "Distance at which a signal has fallen to the sensitivity, and "
                              "beyond which it is nothing [m]",
                              DoubleValue(200),
                              MakeDoubleAccessor(&LogisticMedium::m_reachM),
                              MakeDoubleChecker<double>(0.1, 1e6))
                .AddAttribute("Sensitivity",
                              "Strength at the reach, and below which no frame arrives [dBm]",
                              DoubleValue(-100),
                              MakeDoubleAccessor(&LogisticMedium::m_sensitivityDbm),
                              MakeDoubleChecker<double>(-150, 0))
                .AddAttribute("Midpoint",
                              "Strength at which half of the frames arrive [dBm]",
                              DoubleValue(-96),
                              MakeDoubleAccessor(&LogisticMedium::m_midpointDbm),
                              MakeDoubleChecker<double>(-150, 0))
                .AddAttribute("PathExponent",
                              "Of the path loss",
                              DoubleValue(3),
                              MakeDoubleAccessor(&LogisticMedium::m_exponent),
                              MakeDoubleChecker<double>(1, 10))
                .AddAttribute("Gain",
                              "Added to every signal, as a transmit power above 0 dBm is [dB]",
                              DoubleValue(0),
                              MakeDoubleAccessor(&LogisticMedium::m_gainDb),
                              MakeDoubleChecker<double>(-100, 100))
                .AddAttribute("Noise",
                              "Deviation of each frame's strength [dB]",
                              DoubleValue(0),
                              MakeDoubleAccessor(&LogisticMedium::m_noiseDb),
                              MakeDoubleChecker<double>(0, 30));
        return tid;
    }

    /// As in TSCH-Sim, a layout goes by the curve without noise.
    std::optional<double> FindDistance(double pdr) const override
    {
        const double dbm = std::max(m_midpointDbm + std::log(pdr / (1 - pdr)), m_sensitivityDbm);
        return m_reachM *
               std::min(std::pow(10, (m_gainDb + m_sensitivityDbm - dbm) / 10 / m_exponent), 1.0) *
               (1 - 1e-9);
    }

  private:
    double GetReachM() const override
    {
        return m_reachM;
    }

    Quality Judge(double metres, double) const override
    {
        const double dbm = m_gainDb + m_sensitivityDbm -
                           10 * m_exponent * std::log10(std::max(metres, 0.01) / m_reachM);
        if (dbm <= m_sensitivityDbm)
        {
            return {dbm, 0};
        }
        // The mean over the noise, in steps of an eighth of its deviation.
        const int steps = m_noiseDb > 0 ? 40 : 0;
        double sum = 0;
        double weights = 0;
        for (int step = -steps; step <= steps; ++step)
        {
            const double weight = std::exp(-step * step / 128.0);
            sum += weight / (1 + std::exp(m_midpointDbm - dbm - m_noiseDb * step / 8));
            weights += weight;
        }
        return {dbm, sum / weights};
    }

    double m_reachM;         ///< where the signal ends
    double m_sensitivityDbm; ///< the strength there
    double m_midpointDbm;    ///< of the curve
    double m_exponent;       ///< of the path loss
    double m_gainDb;         ///< of every signal
    double m_noiseDb;        ///< deviation of a frame's strength
};

/// A disc in which delivery falls with the square of the distance.
class UnitDiscMedium : public CurveMedium
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::UnitDiscMedium")
                .SetParent<CurveMedium>()
                .SetGroupName("Tsch")
                .AddConstructor<UnitDiscMedium>()
                .AddAttribute("Reach",
                              "Radius of the disc [m]",
                              DoubleValue(50),
                              MakeDoubleAccessor(&UnitDiscMedium::m_reachM),
                              MakeDoubleChecker<double>(0.1, 1e6))
                .AddAttribute("EdgePdr",
                              "Delivery at the disc's edge; at its centre that is 1",
                              DoubleValue(1),
                              MakeDoubleAccessor(&UnitDiscMedium::m_edgePdr),
                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

  private:
    double GetReachM() const override
    {
        return m_reachM;
    }

    Quality Judge(double metres, double) const override
    {
        constexpr double CENTRE_DBM = -10;
        constexpr double EDGE_DBM = -95;
        const double share = metres / m_reachM;
        return {CENTRE_DBM + share * (EDGE_DBM - CENTRE_DBM), 1 - share * share * (1 - m_edgePdr)};
    }

    double m_reachM;  ///< radius
    double m_edgePdr; ///< delivery at that distance
};

/// Free space, less a loss that is uniform from 0 to 40 dB, and a measured curve of delivery.
class PisterHackMedium : public CurveMedium
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::PisterHackMedium")
                .SetParent<CurveMedium>()
                .SetGroupName("Tsch")
                .AddConstructor<PisterHackMedium>()
                .AddAttribute("Spread",
                              "Most that a signal loses beyond free space [dB]",
                              DoubleValue(40),
                              MakeDoubleAccessor(&PisterHackMedium::m_spreadDb),
                              MakeDoubleChecker<double>(0, 100))
                .AddAttribute("PerFrame",
                              "Whether each frame draws that loss, as in TSCH-Sim, or each link "
                              "once, as in the 6TiSCH simulator",
                              BooleanValue(false),
                              MakeBooleanAccessor(&PisterHackMedium::m_drawsEachFrame),
                              MakeBooleanChecker())
                .AddAttribute("Gain",
                              "Added to every signal, as a transmit power above 0 dBm is [dB]",
                              DoubleValue(0),
                              MakeDoubleAccessor(&PisterHackMedium::m_gainDb),
                              MakeDoubleChecker<double>(-100, 100));
        return tid;
    }

  private:
    static constexpr double WEAKEST_DBM = -97; ///< at which no frame arrives

    /// @return the delivery at a strength, by Berkeley's Dust data set as both simulators have it
    static double LookUp(double dbm)
    {
        static constexpr double PDRS[] = {0,
                                          0.1494,
                                          0.2340,
                                          0.4071,
                                          0.6359,
                                          0.6866,
                                          0.7476,
                                          0.8603,
                                          0.8702,
                                          0.9324,
                                          0.9427,
                                          0.9562,
                                          0.9611,
                                          0.9739,
                                          0.9745,
                                          0.9844,
                                          0.9854,
                                          0.9903,
                                          1};
        const double place = std::clamp<double>(dbm - WEAKEST_DBM, 0, std::size(PDRS) - 1);
        const size_t below = std::min<size_t>(place, std::size(PDRS) - 2);
        return std::lerp(PDRS[below], PDRS[below + 1], place - below);
    }

    /// @return the strength at 1 m in free space
    double GetFirstMetreDbm() const
    {
        constexpr double WAVELENGTH_M = 299792458 / 2.4e9;
        return m_gainDb + 20 * std::log10(WAVELENGTH_M / (4 * std::numbers::pi));
    }

    double GetReachM() const override
    {
        return std::pow(10, (GetFirstMetreDbm() - WEAKEST_DBM) / 20);
    }

    Quality Judge(double metres, double luck) const override
    {
        constexpr uint32_t STEPS = 80; // of the mean over the loss
        const double freeDbm = GetFirstMetreDbm() - 20 * std::log10(std::max(metres, 0.01));
        if (!m_drawsEachFrame)
        {
            return {freeDbm - luck * m_spreadDb, LookUp(freeDbm - luck * m_spreadDb)};
        }
        double sum = 0;
        for (uint32_t step = 0; step < STEPS; ++step)
        {
            sum += LookUp(freeDbm - (step + 0.5) / STEPS * m_spreadDb);
        }
        return {freeDbm - m_spreadDb / 2, sum / STEPS};
    }

    double m_spreadDb;     ///< most that a signal loses beyond free space
    bool m_drawsEachFrame; ///< otherwise each link draws once
    double m_gainDb;       ///< of every signal
};

NS_OBJECT_ENSURE_REGISTERED(LogisticMedium);
NS_OBJECT_ENSURE_REGISTERED(UnitDiscMedium);
NS_OBJECT_ENSURE_REGISTERED(PisterHackMedium);

} // namespace ns3::tsch
