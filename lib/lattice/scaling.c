#include "lattice/scaling.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* A name that ends in _ stands for all that have a number there. */
static const struct {
    int power;
    const char *names;
} known[] = {
    {0,
     " size extent volume m2 lambda sextic seed chain traj n n_eff ess action binder xi xi_all m_r "
     "lambda_r g m_eff_ m_pole U "
     "barrier weight dip m2_peak m2_run potential method phase estimators well tunnelled wild "
     "unsettled "
     "pull_virial "
     "pull_g_min first_seed r6 r8 g_v "
     "pull_force pull_response chi2 dof terms "
     "scheme loops order block count outside column low high density log_weight log_q log_z f "
     "chains last_traj segments "
     "axis m_pole_kind distance momentum momentum_squared m_eff "
     "algorithm weighted tail_share cut_share dimensions spacing scale match_at "},
    {1, " phibar abs_phibar phi0 constraint cut wanted_low wanted_high "},
    {2, " phi2 phi2_jump g_min chi chi_all chi_abs mu2 Z corr_ prop_ cluster_phibar2 cluster_g_min "
        "corr prop corr_axis4_ corr_axis1_ corr_axis2_ corr_axis3_ prop_axis4_ prop_axis1_ "
        "prop_axis2_ prop_axis3_ "},
    {3, " phi3 "},
    {4, " phi4 g_min_cross chi4 cluster_phibar4 "},
    {5, " phi5 "},
    {6, " phi6 g_min_cross5 cluster_phibar6 "},
    {-1, " source U1 "},
    {-2, " U2 "},
    {-3, " U3 cubic "},
    {-4, " U4 "},
    {-6, " U6 "},
    {-8, " U8 "}};

static bool look_up(const char *name, size_t length, int *power)
{
    size_t stem = length;
    while (stem > 0 && isdigit((unsigned char)name[stem - 1]))
        stem--;
    const bool is_numbered = stem > 0 && stem < length && name[stem - 1] == '_';
    for (int i = 0; i < LENGTH(known) && length > 0 && name[length - 1] != '_'; i++)
        if (word_is_listed(known[i].names, name, is_numbered ? stem : length)) {
            *power = known[i].power;
            return true;
        }
    return false;
}

bool scaling_of_column(const char *name, int *power)
{
    const char *const suffix = strrchr(name, '_');
    if (look_up(name, strlen(name), power))
        return true;
    if (suffix && !strcmp(suffix, "_err"))
        return look_up(name, (size_t)(suffix - name), power);
    *power = 0;
    return suffix && (!strcmp(suffix, "_tau") || !strcmp(suffix, "_corr"));
}

/* Our names are in lower case, but for those that start with U or Z. */
void scaling_respell(char *name)
{
    int power;
    SCOPED char *ours = copy_string(name);
    for (char *c = ours; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (!scaling_of_column(ours, &power))
        *ours = (char)toupper((unsigned char)*ours);
    const bool is_letter = !name[0] || !name[1] || (name[1] == '_' && !strcmp(ours + 1, "_err"));
    const char *const suffix = strrchr(ours, '_');
    const bool is_any = suffix && (!strcmp(suffix, "_tau") || !strcmp(suffix, "_corr"));
    if (!is_letter && !is_any && scaling_of_column(ours, &power))
        memcpy(name, ours, strlen(name));
}
