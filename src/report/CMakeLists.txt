onplan_room(report
  SOURCES
    findings.cpp
    page.cpp
    pictures.cpp
    plan_folder.cpp
    plan_preview.cpp
    points.cpp
    result_folder.cpp
  ROOMS place sim
  LIBRARIES nlohmann_json::nlohmann_json opencv::imgproc)

onplan_embed(onplan_report kReportHtml ${PROJECT_SOURCE_DIR}/web/report.html)
onplan_embed(onplan_report kReportCss ${PROJECT_SOURCE_DIR}/web/report.css)
onplan_embed(onplan_report kReportJs ${PROJECT_SOURCE_DIR}/web/report.js)
onplan_embed(onplan_report kViewportJs ${PROJECT_SOURCE_DIR}/web/viewport.js)
