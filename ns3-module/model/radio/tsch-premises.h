// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PREMISES_H
#define TSCH_PREMISES_H

#include "ns3/object.h"
#include "ns3/tsch-channel-set.h"
#include "ns3/tsch-floor-plan.h"
#include "ns3/tsch-shadow-map.h"

#include <unordered_map>

namespace ns3::tsch
{

/// The user's site: its walls and floors, and the paths on it that were measured.
class Premises : public Object
{
  public:
    /// What was measured between two places, the same both ways.
    struct Measured
    {
        double bestDb;           ///< the gain on the best channel
        PerChannel<float> fades; ///< each channel's power gain over that
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    void AddWall(const Wall& wall);

    /// Gives the path between two places these gains, in place of all that would be drawn.
    void AddMeasured(const Vector& a, const Vector& b, const PerChannel<double>& gainsDb);

    /// Reads the files, once. Call it before what follows. Throws a ConfigError.
    void Configure();

    const detail::FloorPlan& GetPlan() const
    {
        return *m_plan;
    }

    /// @return null unless a survey tells of the paths that it did not measure
    const detail::ShadowMap* GetShadowMap() const
    {
        return m_shadowMap ? &*m_shadowMap : nullptr;
    }

    /// @return the loss of the walls, floors and clutter between two places
    double GetLossDb(const Vector& a, const Vector& b) const;

    /// @return null for a path that was not measured
    const Measured* FindMeasured(const Vector& a, const Vector& b) const;

    /// @return the length of each measured path with its best gain
    const std::vector<std::pair<double, double>>& GetMeasuredGains() const
    {
        return m_measuredGains;
    }

    /// @return what may surprise a user about nodes at these places
    std::vector<std::string> GetWarnings(const std::vector<Vector>& positions) const;

  private:
    std::string m_wallsFile;              ///< as the attribute describes
    std::string m_surveyFile;             ///< as the attribute describes
    std::string m_shadowMapFile;          ///< as the attribute describes
    std::optional<double> m_floorHeightM; ///< unset where there is one floor
    double m_floorLossDb;                 ///< of each floor that a path crosses
    double m_clutterDbPerM;               ///< of what the plan does not show
    double m_thicknessM;                  ///< of the thickest wall

    std::vector<Wall> m_walls;                               ///< until the plan takes them
    std::optional<detail::FloorPlan> m_plan;                 ///< once configured
    std::optional<detail::ShadowMap> m_shadowMap;            ///< once configured, if there is one
    std::unordered_map<uint64_t, Measured> m_measured;       ///< by the path's seed
    std::vector<std::pair<double, double>> m_measuredGains;  ///< metres and dB
    mutable std::unordered_map<uint64_t, double> m_lossesDb; ///< of recent paths, by their seeds
};

} // namespace ns3::tsch

#endif // TSCH_PREMISES_H
