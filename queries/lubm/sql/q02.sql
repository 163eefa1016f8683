-- Graduates who stayed at the university of their first degree.
SELECT x.value AS x, y.value AS y, z.value AS z
FROM GraduateStudent
JOIN memberOf ON memberOf.subject = GraduateStudent.id
JOIN Department ON Department.id = memberOf.object
JOIN subOrganizationOf ON subOrganizationOf.subject = Department.id
JOIN University ON University.id = subOrganizationOf.object
JOIN undergraduateDegreeFrom AS degree
  ON degree.subject = GraduateStudent.id AND degree.object = University.id
JOIN minerva_terms AS x ON x.id = GraduateStudent.id
JOIN minerva_terms AS y ON y.id = University.id
JOIN minerva_terms AS z ON z.id = Department.id;
